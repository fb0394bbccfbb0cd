package delimited

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// These limits are in bytes, once unpacked.
const (
	maxWorkbookSize = 4 << 30
	// Sheets and their strings go to disk above streamedSize. All other parts are held in memory.
	streamedSize = 1 << 20
	maxHeldSize  = 128 << 20
)

// IsWorkbook reports whether the file must be read through [Source.Sheets].
func (s *Source) IsWorkbook() bool { return s.startsWith(zipSignature) }

// Sheets streams a workbook's named sheets, or else its visible ones, into temporary files
// of tab-separated text, which the caller closes. A line's number is its row's.
func (s *Source) Sheets(names []string) ([]*Source, error) {
	if err := s.checkArchive(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	limits := excelize.Options{UnzipSizeLimit: maxWorkbookSize, UnzipXMLSizeLimit: streamedSize}
	book, err := excelize.OpenFile(s.file.Name(), limits)
	if err != nil {
		return nil, fmt.Errorf("%s: the workbook is damaged: %w", s.Name, err)
	}
	defer book.Close()
	if len(names) == 0 {
		names = visibleSheets(book)
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s: the workbook has no visible sheet", s.Name)
	}
	var sheets []*Source
	for _, name := range names {
		sheet, err := s.copySheet(book, name)
		if err != nil {
			closeAll(sheets)
			return nil, err
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func visibleSheets(book *excelize.File) (names []string) {
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); visible {
			names = append(names, name)
		}
	}
	return names
}

func (s *Source) copySheet(book *excelize.File, name string) (*Source, error) {
	all := book.GetSheetList()
	if !slices.ContainsFunc(all, func(other string) bool { return strings.EqualFold(name, other) }) {
		return nil, fmt.Errorf("%s has no sheet %q, only %q", s.Name, name, all)
	}
	sheet, err := temporarySource(s.Name+"["+name+"]", func(w io.Writer) error { return writeSheet(w, book, name) })
	if err != nil {
		return nil, err
	}
	sheet.Sheet = name
	return sheet, nil
}

func closeAll(sources []*Source) {
	for _, source := range sources {
		source.Close()
	}
}

// checkArchive refuses an archive that is no workbook, is too large or is damaged.
// It goes by the sizes that the archive states, which archive/zip holds it to.
func (s *Source) checkArchive() error {
	archive, err := zip.NewReader(s.file, s.Size)
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	var totalSize, heldSize float64 // An integer sum of stated sizes could overflow.
	isWorkbook := false
	for _, part := range archive.File {
		name := strings.ToLower(part.Name)
		isWorkbook = isWorkbook || strings.HasSuffix(name, "workbook.xml")
		size := float64(part.UncompressedSize64)
		totalSize += size
		canStream := strings.HasPrefix(name, "xl/worksheets/sheet") || name == "xl/sharedstrings.xml"
		if size <= streamedSize || !canStream {
			heldSize += size
		}
	}
	switch {
	case !isWorkbook:
		return errors.New("the file is a zip archive, but no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	case totalSize > float64(min(maxWorkbookSize, s.maxUnpacked())) || heldSize > maxHeldSize:
		return fmt.Errorf("the workbook unpacks to %.0f MiB, which is past the limits; save the sheet as CSV",
			totalSize/(1<<20))
	}
	for _, part := range archive.File {
		name := strings.ToLower(part.Name)
		if !strings.HasPrefix(name, "xl/worksheets/") || !strings.HasSuffix(name, ".xml") {
			continue
		}
		if err := checkXML(part); err != nil {
			return fmt.Errorf("the workbook is damaged in %s: %w", part.Name, err)
		}
	}
	return nil
}

// checkXML reads a sheet through, because excelize takes a fault in one for its end and drops the rest in silence.
func checkXML(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(name string, text io.Reader) (io.Reader, error) { return unicodeReader(text, name) }
	for err == nil {
		_, err = decoder.Token()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
