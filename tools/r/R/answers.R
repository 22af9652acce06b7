# From the command's CSV to typed data frames.

text_columns <- c(
  "subject", "label", "wildcard", "criterion", "finding", "detail", "person", "session"
)
count_columns <- c("count", "remaining", "excluded", "excluded_alone", "unknown", "witness")

# Only as qel prints numbers. So the codes 007 and 327.20 stay text.
is_printed_number <- function(fields) {
  grepl("^-?((0|[1-9][0-9]*)(\\.[0-9]*[1-9])?(e[-+]?[0-9]+)?|[1-9][0-9]*/[1-9][0-9]*|inf)$", fields)
}

as_number <- function(fields) {
  numerator <- as.numeric(sub("inf", "Inf", sub("/.*", "", fields), fixed = TRUE))
  is_fraction <- grepl("/", fields, fixed = TRUE)
  numerator[is_fraction] <- numerator[is_fraction] / as.numeric(sub(".*/", "", fields[is_fraction]))
  numerator
}

# Takes off the mark that keeps a spreadsheet from running a text.
as_text <- function(fields) sub("^'('*[-=+@\t\r])", "\\1", fields)

as_column <- function(fields, name, counts) {
  fields[!nzchar(fields)] <- NA
  if (name %in% text_columns) return(as_text(fields))
  if (counts && name %in% count_columns) return(as.integer(fields))
  known <- fields[!is.na(fields)]
  if (name == "closed" && all(known %in% c("left", "right", "both", "neither"))) {
    return(factor(fields, c("left", "right", "both", "neither")))
  }
  if (name %in% c("holds", "member") && all(known %in% c("true", "false"))) return(fields == "true")
  if (all(is_printed_number(known))) as_number(fields) else as_text(fields)
}

# A table's columns are the user's, whatever they are called; other answers' `counts` are integers.
read_answer <- function(file, counts) {
  frame <- utils::read.csv(
    file,
    header = FALSE, colClasses = "character", na.strings = character(), encoding = "UTF-8",
    blank.lines.skip = FALSE, strip.white = FALSE
  )
  headings <- as_text(unlist(frame[1, ], use.names = FALSE))
  columns <- Map(function(fields, name) as_column(fields[-1], name, counts), frame, headings)
  structure(columns, names = headings, class = "data.frame", row.names = seq_len(nrow(frame) - 1))
}

ask <- function(subcommand, db, options, positional = character()) {
  own <- intersect(names(options), c("format", "count"))
  if (length(own) > 0) stop_qel(sprintf("`%s` does not apply: the answer is a data frame", own[1]))
  run_qel(
    subcommand, c("--format=csv", as_flags(options)), c(as_path(db, "db"), positional),
    function(file) read_answer(file, counts = subcommand != "table")
  )
}
