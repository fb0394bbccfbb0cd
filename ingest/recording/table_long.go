package recording

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// longTable is the layout of a historian's long export, which has a tag, a time and a value in each row.
type longTable struct {
	tagField, valueField    int
	qualityField, unitField int             // or noField
	tags                    map[string]*tag // those met so far, by their text
}

// tag is what is kept for each tag of a long table.
type tag struct {
	name    string
	unit    string        // the latest that the file gave
	columns []valueColumn // one, or none if the tag is not used
}

// findValueField gives the field that would hold a long table's values, or noField.
func findValueField(f *File, header []string) int {
	names := valueNames
	if given := f.options.valueColumn; given != "" {
		names = []string{compactName(given)}
	}
	return f.channels.findNonChannel(header, names)
}

// findLongTable gives the layout of a table with one tag to a row, or nil for any other.
func (t *table) findLongTable(rows [][]string) *longTable {
	channels := t.file.channels
	long := &longTable{
		valueField:   findValueField(t.file, t.header),
		qualityField: channels.findNonChannel(t.header, qualityNames),
		unitField:    channels.findNonChannel(t.header, unitNames),
		tags:         map[string]*tag{},
	}
	if long.valueField == noField || slices.ContainsFunc(t.header, channels.isChannel) {
		return nil
	}
	// A column that holds the names of channels counts for more than one that is only called "tag".
	var holdingChannels []int
	for i := range t.header {
		isTaken := i == long.valueField || i == long.qualityField || i == t.timeColumns[0].field
		if !isTaken && slices.ContainsFunc(columnOf(rows, i), channels.isChannel) {
			holdingChannels = append(holdingChannels, i)
		}
	}
	long.tagField = channels.findNonChannel(t.header, tagNames)
	if len(holdingChannels) > 0 && !slices.Contains(holdingChannels, long.tagField) {
		long.tagField = holdingChannels[0]
	}
	if long.tagField == noField {
		return nil
	}
	return long
}

// selectTag sets the value columns to that of the current row's tag. It reports false if the row lacks a tag.
func (r *reader) selectTag() (ok bool, err error) {
	long := r.long
	text := r.fields[long.tagField]
	if len(text) == 0 && len(r.fields[long.valueField]) > 0 {
		r.reject(ingest.Rejection{Reason: ingest.Malformed, Detail: "the row has a value but no tag"})
		return false, nil
	}
	current := long.tags[string(text)]
	if current == nil {
		current, err = r.addTag(string(text))
		if err != nil {
			return false, r.withLine(err)
		}
	}
	if unit := r.unitOfRow(); len(unit) > 0 && string(unit) != current.unit && current.name != "" {
		current.unit = string(unit)
		r.file.listColumn(current.name, current.unit)
	}
	if max(len(long.tags), len(r.file.Columns)) > maxColumns {
		return false, fmt.Errorf("the file has over %d tags; is %q the right column for them?",
			maxColumns, r.header[long.tagField])
	}
	r.valueColumns = current.columns
	return true, nil
}

// unitOfRow gives the current row's field in a long table's column of units, if there is one.
func (r *reader) unitOfRow() []byte {
	if r.long.unitField == noField {
		return nil
	}
	return r.fields[r.long.unitField]
}

// addTag lists a tag that is met for the first time. For a row that repeats the header it gives an empty tag.
func (r *reader) addTag(text string) (*tag, error) {
	fields := delimited.Strings(r.fields)
	if !slices.ContainsFunc(fields, isNumberOrTime) && slices.ContainsFunc(fields, r.namesColumnInUse) {
		return &tag{}, r.checkRepeatedHeader()
	}
	long := r.long
	name, unit := r.file.channels.cutKnownUnit(text)
	added := &tag{name: name, unit: cmp.Or(unit, r.units[long.valueField], string(r.unitOfRow()))}
	if channel, used := r.file.listColumn(added.name, added.unit); used {
		// Each tag may run through the same hours by itself, so each has its own copy of the time column.
		time := *r.timeColumns[0]
		r.timeColumns = append(r.timeColumns, &time)
		added.columns = []valueColumn{
			{channel: channel, field: long.valueField, time: &time, qualityField: long.qualityField},
		}
	}
	long.tags[text] = added
	return added, nil
}
