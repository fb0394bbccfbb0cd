// Package recording reads samples from the files that plants save: delimited text and
// workbooks, historian exports, and the files of HBM catman, Campbell loggers and LabVIEW.
//
// What a file leaves open, such as which number of a date is the day, is settled from the
// rest of that file or by [Options]. Otherwise it is an error that names the option.
//
// Reading has five stages, and the source files are named after them:
//
//  1. open: open and decode a file, or each sheet of a workbook, as lines of text.
//  2. table: find the table in the first lines, and tell what each column holds.
//  3. time: find the time columns, and turn their fields into Unix times.
//  4. value: read each value, with its decimal mark and its quality.
//  5. order: merge the files by time, or sort their samples on disk. Where the order of the rows shows that a clock
//     was wrong, their times are corrected first (clock_survey.go, clock_repair.go).
//
// reader.go takes one file's rows through stages 2 to 4. readahead.go runs all that beside the caller's own work.
package recording
