package delimited

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	maxWorkbook = 4 << 30 // unpacked
	// Sheets and their strings go to disk above streamedSize. The other parts are held in memory.
	maxHeldParts = 128 << 20
	streamedSize = 1 << 20
	// styledRows have their cells' formats looked at. Later cells follow the last one in their column.
	styledRows = 500
	// days1904 is how much later a workbook from an old Macintosh starts its count.
	days1904 = 1462
)

var (
	shownAsTime = regexp.MustCompile(`\d[:/年]|\d-[\d\pL]|\d\.\d+\.\d|\pL{3}[ -]\d|\d\.? \pL{3,}\.? \d`)
	oneLine     = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", `"`, `""`)
)

// IsWorkbook reports whether the file must be read through [Source.Sheets].
func (s *Source) IsWorkbook() bool { return s.startsWith("PK\x03\x04") }

// Sheets streams a workbook's named sheets, or else its visible ones, into temporary files
// of tab-separated text. A line's number is its row's. The caller closes them, even on an error.
func (s *Source) Sheets(names []string) (sheets []*Source, err error) {
	if err := s.checkArchive(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	book, err := excelize.OpenFile(s.file.Name(), excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: streamedSize})
	if err != nil {
		return nil, fmt.Errorf("%s: the workbook is damaged: %w", s.Name, err)
	}
	defer book.Close()
	all := book.GetSheetList()
	if len(names) == 0 {
		names = slices.DeleteFunc(slices.Clone(all), func(name string) bool { visible, _ := book.GetSheetVisible(name); return !visible })
	}
	for _, name := range names {
		if !slices.ContainsFunc(all, func(other string) bool { return strings.EqualFold(name, other) }) {
			return sheets, fmt.Errorf("%s has no sheet %q, only %q", s.Name, name, all)
		}
		sheet, err := spool(s.Name+"["+name+"]", func(w io.Writer) error { return writeSheet(w, book, name) })
		if err != nil {
			return sheets, err
		}
		sheet.Sheet, sheets = name, append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return nil, fmt.Errorf("%s: the workbook has no visible sheet", s.Name)
	}
	return sheets, nil
}

// checkArchive goes by the sizes that the archive states, which archive/zip holds it to.
func (s *Source) checkArchive() error {
	archive, err := zip.NewReader(s.file, s.Size)
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	var total, held float64
	isWorkbook := false
	for _, part := range archive.File {
		name, size := strings.ToLower(part.Name), float64(part.UncompressedSize64)
		isWorkbook = isWorkbook || strings.HasSuffix(name, "workbook.xml")
		if total += size; size <= streamedSize || !strings.HasPrefix(name, "xl/worksheets/sheet") && name != "xl/sharedstrings.xml" {
			held += size
		}
	}
	switch {
	case !isWorkbook:
		return errors.New("the file is a zip archive, but no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	case total > min(maxWorkbook, max(freeExpansion, float64(s.Size)*maxExpansion)) || held > maxHeldParts:
		return fmt.Errorf("the workbook unpacks to %.0f MiB, which is past the limits; save the sheet as CSV", total/(1<<20))
	}
	for _, part := range archive.File {
		if name := strings.ToLower(part.Name); strings.HasPrefix(name, "xl/worksheets/") && strings.HasSuffix(name, ".xml") {
			if err := checkXML(part); err != nil {
				return fmt.Errorf("the workbook is damaged in %s: %w", part.Name, err)
			}
		}
	}
	return nil
}

// checkXML is needed because excelize takes a fault in a sheet for its end, and would drop the rest unsaid.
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

// style is how a column shows its numbers.
type style uint8

const (
	asNumber style = iota
	asTime
	asPercent
)

func writeSheet(w io.Writer, book *excelize.File, name string) error {
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	shown, err := shownRows(book, name)
	if err != nil {
		return err
	}
	rows, err := book.Rows(name)
	if err != nil {
		return err
	}
	defer rows.Close()
	out, styles := bufio.NewWriter(w), map[int]style{}
	for row := 0; rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return fmt.Errorf("row %d: %w", row+1, err)
		}
		for i, cell := range cells {
			value, length := Plain([]byte(cell), '.')
			if length == 0 || length < len(cell) {
				cells[i] = quoted(cell)
				continue
			}
			if row < len(shown) && i < len(shown[row]) {
				styles[i] = styleOf(shown[row][i])
			}
			cells[i] = styles[i].write(cell, value, properties.Date1904 != nil && *properties.Date1904)
		}
		out.WriteString(strings.Join(cells, "\t") + "\n") //nolint:errcheck // Flush reports it
	}
	return errors.Join(rows.Error(), out.Flush())
}

// shownRows are the first rows as a spreadsheet shows them, which is all that a stream tells of their formats.
func shownRows(book *excelize.File, name string) (shown [][]string, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for err == nil && len(shown) < styledRows && rows.Next() {
		var cells []string
		cells, err = rows.Columns()
		shown = append(shown, cells)
	}
	return shown, err
}

func quoted(cell string) string {
	if strings.ContainsAny(cell, "\t\r\n\"") {
		return `"` + oneLine.Replace(cell) + `"`
	}
	return cell
}

func styleOf(shown string) style {
	switch {
	case strings.HasSuffix(shown, "%"):
		return asPercent
	case shownAsTime.MatchString(shown):
		return asTime
	}
	return asNumber
}

func (s style) write(cell string, value float64, from1904 bool) string {
	switch {
	case s == asPercent: // the cell holds a hundredth of what it shows, so it must not pass for a plain number
		return strconv.FormatFloat(100*value, 'g', 15, 64) + "%"
	case s == asTime && value >= 0 && value < 366:
		d := time.Duration(value * float64(24*time.Hour)).Round(10 * time.Microsecond)
		return strconv.Itoa(int(d/time.Hour)) + timestamp.Time(int64(d)).Format(":04:05.99999")
	case s == asTime:
		if from1904 {
			value += days1904
		}
		if wall, err := timestamp.Serial(value, 0); err == nil {
			return strings.TrimSuffix(timestamp.Time(wall).Format("2006-01-02 15:04:05.99999"), " 00:00:00")
		}
	case strings.IndexByte(cell, '.') == len(cell)-4 && len(cell) > 4 && !strings.ContainsAny(cell, "eE"):
		return cell + "0" // so that its point cannot be taken to part thousands
	}
	return cell
}
