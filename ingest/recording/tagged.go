package recording

import (
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// tagged is the layout of a historian's long export: a tag, a time and a value in each row.
type tagged struct {
	tag, value    int
	quality, unit int // or −1
	known         map[string]*tag
}

// tag is what is kept for each name met.
type tag struct {
	readings []reading // one, or none if it is not used
	name     string
	unit     string
}

func (c *cursor) valueNames() []string {
	if given := c.file.options.valueColumn; given != "" {
		return []string{squeezed(given)}
	}
	return valueNames
}

// findTags reports whether the file has one tag to a row, and lays it out if so.
func (c *cursor) findTags(rows [][]string) bool {
	t := &tagged{
		tag: -1, value: c.find(c.header, c.valueNames()), quality: c.find(c.header, qualityNames), unit: c.find(c.header, unitNames),
		known: map[string]*tag{},
	}
	if t.value < 0 || slices.ContainsFunc(c.header, c.isChannel) {
		return false
	}
	named := c.find(c.header, tagNames)
	for i := range c.header {
		holdsChannel := i != t.value && i != t.quality && i != c.clocks[0].field && slices.ContainsFunc(column(rows, i), c.isChannel)
		if holdsChannel && (t.tag < 0 || i == named) {
			t.tag = i
		}
	}
	if t.tag < 0 {
		t.tag = named
	}
	if t.tag >= 0 {
		c.tags, c.file.Tagged = t, true
	}
	return c.tags != nil
}

// selectTag makes the current row's tag the one reading, and reports whether it has one.
func (c *cursor) selectTag() (ok bool, err error) {
	t := c.tags
	if len(c.fields[t.tag]) == 0 && len(c.fields[t.value]) > 0 {
		c.row.Rejections = []ingest.Rejection{{Reason: ingest.Malformed, Detail: "the row has a value but no tag"}}
		return false, nil
	}
	met := t.known[string(c.fields[t.tag])]
	if met == nil {
		if met, err = c.meetTag(string(c.fields[t.tag])); err != nil {
			return false, c.locate(err)
		}
	}
	if t.unit >= 0 && len(c.fields[t.unit]) > 0 && string(c.fields[t.unit]) != met.unit && met.name != "" {
		met.unit = string(c.fields[t.unit])
		c.file.list(met.name, met.unit)
	}
	if c.readings = met.readings; max(len(t.known), len(c.file.Columns)) > maxColumns {
		return false, fmt.Errorf("the file has over %d tags; is %q the right column for them?", maxColumns, c.header[t.tag])
	}
	return true, nil
}

func (c *cursor) meetTag(text string) (*tag, error) {
	t := c.tags
	if fields := delimited.Strings(c.fields); !slices.ContainsFunc(fields, isDatum) && slices.ContainsFunc(fields, c.headsReading) {
		return &tag{}, c.checkForHeader()
	}
	met := &tag{name: text, unit: c.stated[t.value]}
	if name, unit := delimited.NameAndUnit(text); c.file.wanted == nil || !c.file.wanted(ingest.ChannelKey(text)) {
		if _, known := delimited.BareUnit(unit); known {
			met.name, met.unit = name, unit
		}
	}
	if t.unit >= 0 && met.unit == "" {
		met.unit = string(c.fields[t.unit])
	}
	if key, used := c.file.list(met.name, met.unit); used {
		// Each tag runs through the hours by itself, so each has its own clock.
		own := *c.clocks[0]
		c.clocks = append(c.clocks, &own)
		met.readings = []reading{{key: key, field: t.value, clock: &own, quality: t.quality}}
	}
	t.known[text] = met
	return met, nil
}
