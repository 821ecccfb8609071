# One TFR with its jackknife error, from a CSV file of only the columns that it needs.
library(demogsurv)

women <- read.csv(commandArgs(trailingOnly = TRUE)[1], colClasses = "integer")
women$caseid <- seq_len(nrow(women))
print(calc_tfr(women, strata = NULL, varmethod = "jk1"), digits = 8)
