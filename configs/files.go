package configs

import "github.com/pipewarden/pipewarden/ingest/recording"

// readFiles reads the options for recordings, such as their time zone.
func readFiles(section node) (options recording.Options) {
	var known []string
	for _, option := range recording.Keys() {
		known = append(known, option.Key)
	}
	section.only(known...)
	for _, option := range recording.Keys() {
		n := section.field(option.Key)
		if !n.given() {
			continue
		}
		items := []node{n}
		if option.List {
			items = n.items()
		}
		values := make([]string, len(items))
		for i, item := range items {
			item.required()
			values[i] = item.text()
		}
		n.check(options.Set(option.Key, values...))
	}
	return options
}
