// Package delimited opens and decodes the files that people save, and reads rows of fields from them: text in
// any usual encoding and with any usual separator, plain or compressed, and workbooks.
//
// A [Source] is a file that can be read many times (source.go). Each sheet of a workbook becomes a Source of
// tab-separated text (workbook.go, sheet.go). [Lines] decodes a Source and reads its lines (encoding.go, lines.go),
// and a [Splitter] parts them into fields (split.go). A field may hold a name and a unit (header.go) or a number
// (number.go). [Table] puts these together for a small file with named columns (table.go, row.go).
package delimited
