package recording

import (
	"slices"
	"strings"
)

// addWideColumns lays out a table with a column for each channel. A channel takes
// the nearest time column on its left, or else the first, and its quality if it has one.
func (t *table) addWideColumns(names []string) error {
	ownQualities, sharedQuality := t.findQualities(names)
	isQuality := map[int]bool{sharedQuality: true}
	for _, field := range ownQualities {
		isQuality[field] = true
	}
	sharesStatus := sharedQuality != noField && compactName(names[sharedQuality]) == "status"
	time := t.timeColumns[0]
	for i, name := range names {
		if column := t.timeColumnAt(i); column != nil {
			time = column
			continue
		}
		if isQuality[i] {
			continue
		}
		column := valueColumn{field: i, time: time, qualityField: sharedQuality, qualityIsStatus: sharesStatus}
		if field, found := ownQualities[i]; found {
			column.qualityField = field
			column.qualityIsStatus = false
		}
		if _, err := t.addValueColumn(name, t.units[i], column); err != nil {
			return err
		}
	}
	return nil
}

// timeColumnAt gives the time column of which a field holds all or part, or nil.
func (t *table) timeColumnAt(field int) *timeColumn {
	for _, column := range t.timeColumns {
		if field == column.field || field == column.dateField || field == column.millisField {
			return column
		}
	}
	return nil
}

// findQualities maps a channel's field to that of its own quality. That bears the channel's name, as "a.quality"
// does, or follows it where several name no channel. If just one names no channel, the whole row shares it.
func (t *table) findQualities(names []string) (own map[int]int, shared int) {
	fieldOf := map[string]int{}
	for i, name := range names {
		fieldOf[compactName(name)] = i
	}
	own = map[int]int{}
	var unnamed []int
	for i, name := range names {
		words := nameWords(name)
		if len(words) == 2 && isNumber(words[1]) { // A data frame numbers a name that is repeated.
			words = words[:1]
		}
		last := len(words) - 1
		if last < 0 || t.file.channels.isChannel(name) || !slices.Contains(qualityNames, words[last]) {
			continue
		}
		channel := strings.Join(words[:last], "")
		if channel == "" {
			unnamed = append(unnamed, i)
		} else if field, found := fieldOf[channel]; found {
			own[field] = i
		} else if field, found := fieldOf[channel+"value"]; found {
			own[field] = i
		}
	}
	if len(unnamed) == 1 {
		return own, unnamed[0]
	}
	for _, i := range unnamed {
		own[i-1] = i
	}
	return own, noField
}
