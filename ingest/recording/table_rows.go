package recording

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// nextFields splits the next row into r.fields, and reports whether samples can be read from them.
func (r *reader) nextFields() (isData bool, err error) {
	if err := r.skipToRow(); err != nil {
		return false, err
	}
	r.rowCount++
	if i := r.splitTimeField; i != noField && len(r.fields) > i+1 {
		r.fields = slices.Replace(r.fields, i, i+2, bytes.Join(r.fields[i:i+2], []byte(" ")))
	}
	// With a field lost or gained, no value can be trusted to sit in its own column.
	if len(r.fields) < r.minFields || len(trimEmpty(r.fields)) > r.width {
		detail := fmt.Sprintf("the row has %d fields and the header %d", len(r.fields), r.width)
		r.reject(ingest.Rejection{Reason: ingest.Malformed, Detail: detail})
		return false, nil
	}
	for len(r.fields) < r.width {
		r.fields = append(r.fields, nil)
	}
	if r.long != nil {
		return r.selectTag()
	}
	return true, nil
}

// skipToRow splits lines into r.fields until one is neither a comment nor part of a LabVIEW header.
func (r *reader) skipToRow() error {
	for {
		line, err := r.lines.Next()
		if err != nil {
			return err
		}
		r.row = Row{Line: r.lines.Number, Samples: r.row.Samples[:0]}
		isComment := r.isComment(line)
		r.fields, err = r.splitter.Record(r.lines, r.minFields)
		if err != nil {
			return err
		}
		skip := isComment
		switch {
		case isComment:
			err = r.checkRepeatedHeader()
		case r.lvm != nil:
			skip, err = r.readLVMHeaderLine()
		}
		if err != nil || !skip {
			return r.withLine(err)
		}
	}
}

// isComment tells a comment from a row that starts with a spreadsheet's error, such as #DIV/0!.
func (r *reader) isComment(line []byte) bool {
	return line[0] == '#' && (bytes.HasPrefix(line, []byte("# ")) || bytes.IndexByte(line, r.separator) < 0)
}

// checkRepeatedHeader looks at a row that is no data. Files that were joined repeat their header. That is harmless,
// and is not rejected, if its columns and units are the same. Otherwise the file is refused.
func (r *reader) checkRepeatedHeader() error {
	fields := delimited.Strings(trimEmpty(r.fields))
	if len(fields) > 0 {
		fields[0] = delimited.TrimComment(fields[0])
	}
	sameName := func(a, b string) bool { return ingest.ChannelKey(a) == ingest.ChannelKey(b) }
	if slices.EqualFunc(fields, r.header, sameName) {
		r.row.Rejections = nil
		return nil
	}
	if len(fields) < 2 || slices.ContainsFunc(fields, isNumberOrTime) {
		return nil
	}
	mayBeHeader := len(fields) == r.width || slices.ContainsFunc(fields, isTimeName)
	if mayBeHeader && slices.ContainsFunc(fields, r.namesColumnInUse) {
		return refuse("a second header has other columns than the first; split the file here")
	}
	for _, column := range r.valueColumns {
		i := column.field
		if i < min(len(fields), len(r.units)) && unitsDiffer(fields[i], r.units[i]) {
			return refuse("the unit of %q changes from %s to %s; split the file here",
				column.channel, r.units[i], fields[i])
		}
	}
	return nil
}

// namesColumnInUse reports whether a field is the name of a channel being read, or of a long table's column of tags.
func (t *table) namesColumnInUse(field string) bool {
	key := bareKey(field)
	if t.long != nil {
		return key == bareKey(t.header[t.long.tagField])
	}
	return slices.ContainsFunc(t.valueColumns, func(column valueColumn) bool { return bareKey(column.channel) == key })
}
