"""The words that tables use for months, weekdays, zones and the parts of a date."""

import re
import unicodedata
from functools import lru_cache

# English, German, French, Spanish, Portuguese, Italian, Dutch and the Scandinavian languages.
_MONTHS = [
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre desember",
]
WEEKDAYS = """monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch
    donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes
    martes miercoles jueves viernes sabado domingo""".split()  # noqa: SIM905

# Minutes east of Greenwich.
ZONES = {
    **dict.fromkeys(["z", "ut", "utc", "gmt", "wet"], 0),
    **dict.fromkeys(["cet", "mez", "west", "bst"], 60),
    **dict.fromkeys(["cest", "mesz", "eet"], 120),
    **{"eest": 180, "jst": 540, "aest": 600, "aedt": 660, "nzst": 720, "nzdt": 780},
    **{"edt": -240, "est": -300, "cdt": -300, "cst": -360, "mdt": -360, "mst": -420},
    **{"pdt": -420, "pst": -480, "akdt": -480, "akst": -540, "hst": -600},
}

_ROLES = {
    "year": "year years yr yyyy yy jahr annee an ano anno anio jaar ar aar rok vuosi год 年",
    "quarter": "quarter qtr quartal trimestre kwartaal",
    "month": "month mon mo mth mnth mm mn monat mois mes mese maand manad maned месяц 月",
    "week": "week wk woche kw semaine semana settimana",
    "day": "day dy dd da tag jour dia giorno dag день 日",
    "day of year": "doy yday jday dayofyear julianday ddd",
    "hour": "hour hr hh he hourending stunde heure hora ora uur hhmm hrmn час 時",
    "minute": "minute min mi minuto minuut 分",
    "second": "second sec ss sekunde",
    "date": (
        "date dates datetime timestamp time times period epoch datum zeit uhrzeit zeitstempel "
        "zeitpunkt fecha data periode periodo dato tid tijd yyyymm yyyymmdd yyyymmddhh yearmonth "
        "decimalyear дата 日付 日期 年月日"
    ),
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_QUALIFIERS = {"of", "the", "calendar", "water", "obs", "local", "utc", "no", "number", "ce", "ad"}


def fold(text: str) -> str:
    """Text without case, accents or uneven spacing, for comparing names."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def begins_with(name: str, wanted: object) -> bool:
    """Whether a name starts with these whole words, or with any text that ends in "..."."""
    key, shortened = re.subn(r" ?\.\.\.$", "", fold(wanted) if isinstance(wanted, str) else "")
    return bool(key and re.match(re.escape(key) + ("" if shortened else r"(\b| |$)"), fold(name)))


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)))


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """The month that a name, or three or more of its first letters, stands for."""
    word = fold(word).rstrip(".")
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 and word.isalpha() else None


def time_role(name: str) -> str | None:
    # What stands in brackets is a unit or a format: "Rain (mm)" is not a month.
    words = words_of(re.sub(r"[(\[].*", "", name))
    core = [word for word in words if word not in _QUALIFIERS]
    role = _ROLE_OF.get("".join(words)) or (_ROLE_OF.get(core[0]) if len(core) == 1 else None)
    dated = any(_ROLE_OF.get(word) == "date" and word != "data" for word in words)
    decimal_year = "year" in words and {"decimal", "dec", "frac"} & set(words)
    return role or ("date" if dated or decimal_year else None)
