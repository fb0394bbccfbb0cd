package recording

import (
	"errors"
	"fmt"
	"io"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// openFiles gives the one recording of a text file, or those of a workbook, with their columns listed.
// The caller closes them, even on an error.
func openFiles(path string, options Options, channels channelFilter) ([]*File, error) {
	sources, err := openSources(path, options.sheets)
	if err != nil {
		return nil, err
	}
	var files []*File
	for _, source := range sources {
		files = append(files, &File{
			Path:     source.Name,
			source:   source,
			options:  options,
			channels: channels,
			listed:   map[Column]bool{},
		})
	}
	if len(files) > 1 && len(options.sheets) == 0 {
		return chooseSheet(path, files)
	}
	for _, f := range files {
		if err := f.listColumns(); err != nil {
			return files, err
		}
	}
	return files, nil
}

// openSources gives each text that a file holds: the file itself, or the sheets of a workbook.
func openSources(path string, sheets []string) ([]*delimited.Source, error) {
	source, err := delimited.Open(path)
	if err != nil {
		return nil, err
	}
	if !source.IsWorkbook() {
		return []*delimited.Source{source}, nil
	}
	defer source.Close()
	return source.Sheets(sheets)
}

// chooseSheet keeps the one sheet that names channels, and closes those that name none.
// If several do, the user must choose, as they may be parts of one record or versions of it.
func chooseSheet(path string, sheets []*File) (chosen []*File, err error) {
	var names []string
	var faultsOfChosen, faultsOfOthers []error
	for _, sheet := range sheets {
		err := sheet.listColumns()
		if errors.Is(err, errNoHeader) || err == nil && len(sheet.Columns) == 0 {
			faultsOfOthers = append(faultsOfOthers, err)
			sheet.source.Close()
			continue
		}
		chosen = append(chosen, sheet)
		names = append(names, sheet.source.Sheet)
		faultsOfChosen = append(faultsOfChosen, err)
	}
	switch len(chosen) {
	case 0:
		return nil, errors.Join(faultsOfOthers...)
	case 1:
		return chosen, faultsOfChosen[0]
	}
	return chosen, fmt.Errorf("%s: the sheets %q all name channels; %s for each one to read",
		path, names, askFor("sheet", "NAME"))
}

// listColumns fills Columns from the header, or from all of a file in which a channel can first appear anywhere.
func (f *File) listColumns() error {
	r, err := newReader(f)
	for err == nil && (r.long != nil || r.lvm != nil) {
		_, err = r.nextFields()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return f.withPath(err)
}
