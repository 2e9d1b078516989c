# Time a loop of quantreg fits with their intervals: Rscript many_series.R FOLDER N K SERIES
suppressMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
size <- as.integer(arguments[2:4])
read <- function(name, columns) {
  values <- readBin(file.path(arguments[1], name), "double", size[1] * columns)
  matrix(values, size[1], columns, byrow = TRUE)
}
X <- read("X", size[2])
Y <- read("Y", size[3])
options(warn = -1)
one <- function(i) summary(rq(Y[, i] ~ X - 1), se = "nid")$coefficients
invisible(one(1))
cat(min(replicate(3, sum(system.time(lapply(seq_len(size[3]), one))[1:2]))))
