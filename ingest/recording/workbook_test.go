package recording_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// workbook has a sheet "S0", "S1" and so on for each table.
func workbook(t *testing.T, prepare func(*excelize.File), tables ...[][]any) string {
	book := excelize.NewFile()
	defer book.Close()
	for i, rows := range tables {
		name := fmt.Sprint("S", i)
		_, err := book.NewSheet(name)
		testkit.Must(t, err)
		for n, row := range rows {
			testkit.Must(t, book.SetSheetRow(name, fmt.Sprint("A", n+1), &row))
		}
	}
	if prepare != nil {
		prepare(book)
	}
	content, err := book.WriteToBuffer()
	testkit.Must(t, err)
	return content.String()
}

func TestWorkbooks(t *testing.T) {
	format := func(cell string, code int) func(*excelize.File) {
		return func(book *excelize.File) {
			style, err := book.NewStyle(&excelize.Style{NumFmt: code})
			testkit.Must(t, err)
			testkit.Must(t, book.SetCellStyle("S0", cell, cell, style))
		}
	}
	from1904 := func(book *excelize.File) {
		testkit.Must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
		format("A2", 22)(book)
	}
	start := time.Unix(1767571200, 0).UTC()
	first := [][]any{{"time", "a"}, {1, 2}}
	second := [][]any{{"time", "a"}, {3, 4}}
	dates := workbook(t, nil, [][]any{
		{"Printed", start},
		{},
		{"Time", "a\n[µm/m]", "b"},
		{start, 1.234},
		{start.Add(1250 * time.Millisecond), 7, 1},
		{"soon", 1},
	})
	rounded := workbook(t, format("B2", 1), [][]any{{"time", "a"}, {0, 1.25}})
	percent := workbook(t, format("B2", 10), [][]any{{"time", "a [%]"}, {0, 0.002}})
	timeApart := workbook(t, format("B2", 21), [][]any{{"Date", "Time", "a"}, {start, 0.5, 1}})
	macintosh := workbook(t, from1904, [][]any{{"time", "a"}, {46027 - 1462, 1}})
	for _, test := range []struct{ name, content, options, want string }{
		{"dates", dates, "", "a@1767571200000=1.234 a@1767571201250=7 bad_time@6"},
		{"a rounded display", rounded, "", "a@0=1.25"},
		{"a share shown in per cent", percent, "", "a@0=NaN"},
		{"time of day apart", timeApart, "", "a@1767614400000=1"},
		{"days from 1904", macintosh, "", "a@1767571200000=1"},
		{"notes on another sheet", workbook(t, nil, [][]any{{"Rig", "7"}}, first), "", "a@1000=2"},
		{"two sheets", workbook(t, nil, first, second), "", "--sheet"},
		{"both named", workbook(t, nil, first, second), "sheet=S0&s1", "a@1000=2 a@3000=4"},
		{"a wrong name", workbook(t, nil, first), "sheet=S7", `no sheet "S7"`},
	} {
		got, err := read(t, test.content, test.options, "a")
		if err == nil && got.String() != test.want || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, %v; want %s", test.name, got, err, test.want)
		}
	}
}

func TestArchivesAreRefusedUnopened(t *testing.T) {
	for name, want := range map[string]string{"xl/workbook.xml": "past the limits", "data.csv": "unpack it"} {
		var content bytes.Buffer
		archive := zip.NewWriter(&content)
		_, err := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 1 << 30})
		testkit.Must(t, err)
		testkit.Must(t, archive.Close())
		if _, err := read(t, content.String(), "", "a"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestASheetThatBreaksOffIsRefused(t *testing.T) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"xl/workbook.xml":          "<workbook/>",
		"xl/worksheets/sheet1.xml": "<worksheet><sheetData><row>",
	} {
		part, err := archive.Create(name)
		testkit.Must(t, err)
		_, err = part.Write([]byte(text))
		testkit.Must(t, err)
	}
	testkit.Must(t, archive.Close())
	_, err := read(t, content.String(), "", "a")
	if err == nil || !strings.Contains(err.Error(), "damaged in xl/worksheets/sheet1.xml") {
		t.Errorf("got %v", err)
	}
}
