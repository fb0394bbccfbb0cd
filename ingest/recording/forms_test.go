package recording_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// lvmHeader is a LabVIEW file's own header, with No, One or Multi X columns.
func lvmHeader(xColumns string) string {
	return "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\nX_Columns\t" + xColumns +
		"\n***End_of_Header***\n"
}

func lvmSegment(clock, x0, rows string) string {
	return "\nChannels\t1\nDate\t1970/01/01\nTime\t" + clock + "\nX_Dimension\tTime\nX0\t" + x0 +
		"\nDelta_X\t1.5\n***End_of_Header***\nX_Value\ta\tComment\n" + rows
}

func TestOneRecordInManyForms(t *testing.T) {
	const plain = "time,a\n0.5,1.5\n2,-3\n"
	for name, text := range map[string]string{
		"plain":                   plain,
		"UTF-16":                  encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain),
		"UTF-16 with no mark":     encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
		"UTF-32":                  encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain),
		"Shift-JIS":               encoded(t, japanese.ShiftJIS, "ポンプ試験\n時間|備考|a [με]\n0.5|ポ|1.5\n2|ポ|-3\n"),
		"gzip":                    gzipped(t, plain[:9]) + gzipped(t, plain[9:]),
		"mark, CRLF, case, space": "\ufeffTime , A \r\n0.5, 1.5\r\n\r\n,\r\n2,-3",
		"CR":                      strings.ReplaceAll(plain, "\n", "\r"),
		"quotes":                  "\"time\",\"a\",\"note\"\n\"0.5\",\"1.5\",\"x, y\"\n2,-3,\n",
		"line breaks in quotes":   "time,note,\"a\n[µm/m]\"\n0.5,\"x\ny\",1.5\n2,,-3\n",
		"ditto marks":             "time,a,note\n0.5,1.5,\"\n2,-3,\"\n",
		"note left out":           "time,a,comment\n0.5,1.5\n2,-3,done\n",
		"German":                  "Messung 7, Halle 2\nZeit;a;\n0,5;1,5;\n2;−3;\n",
		"a title that names it":   "Channels,a\nTime zone,UTC\n" + plain,
		"a hint for Excel":        "sep=;\ntime;a\n0.5;1.5\n2;(3)\n",
		"blanks":                  "# time   a [µm/m]\n  0.5   1.5\n  2    -3\n",
		"blanks and dates":        "time a\n1970-01-01 00:00:00.5 1.5\n1970-01-01 00:00:02 -3\n",
		"time last":               "a\tother\ttime\n1.5\t9\t0.5\n-3\t9\t2\n",
		"a counter first":         ",T [°C],elapsed,a\n0,20,0.5,1.5\n1,20,2,-3\n",
		"units in brackets":       "t [ms],a [\xb5m/m]\n500,1.5\n2000,-3\n",
		"a unit in the name":      "time_ms,a\n500,1.5\n2000,-3\n",
		"a row of units":          "t,a\nms,µm/m\n500,1.5\n2000,-3\n",
		"dates":                   "date,a\n1970-01-01 00:00:00.5,1.5\n1970-01-01T01:00:02+01:00,-3\n",
		"a zone in the name":      "Time (UTC+09:00),a\n1970-01-01 09:00:00.5,1.5\n1970-01-01 09:00:02,-3\n",
		"date beside time":        "date,time,a\n1970-01-01,00:00:00.5,1.5\n1970-01-01,00:00:02,-3\n",
		"milliseconds apart":      "Date,Time,ms,a\n1/1/1970,12:00:00 AM,500,1.5\n1/1/1970,12:00:02 AM,0,-3\n",
		"a duration beside it": "date,uptime,a\n" +
			"1970-01-01 00:00:00.5,05:00:00,1.5\n1970-01-01 00:00:02,05:00:02,-3\n",
		"time of day":           "time,a\n00:00:00.5,1.5\n00:00:02,-3\n",
		"newest first":          "time,a\n2,-3\n0.5,1.5\n",
		"joined files":          "time,a\n0.5,1.5\n\ufefftime,a\n2,-3\n",
		"a time for each tag":   "time,b,time,a\n7,1,0.5,1.5\n8,1,2,-3\n9,1,,\n",
		"a named time for each": "b Time;b;a Time;a\n7;1;0,5;1,5\n8;1;2;-3\n",
		"long":                  "TagName,Time,Value,Quality\nb,0,1,Bad\nＡ,2,-3,Good\nA,0.5,1.5,192\n",
		"long, tags unnamed":    "_time,_value,was\n0.5,1.5,a\n2,-3,a\n",
		"TOA5": "\"TOA5\",\"s\"\n\"TIMESTAMP\",\"RECORD\",\"a\"\n" +
			"\"TS\",\"RN\",\"\"\n\"\",\"\",\"Smp\"\n" +
			"\"1970-01-01 00:00:00.5\",0,1.5\n\"1970-01-01 00:00:02\",1,-3\n",
		"LVM with no X": lvmHeader("No") + lvmSegment("00:00:00.5", "0", "\t1.5\n\t-3\n"),
		"LVM in dated segments": lvmHeader("One") + lvmSegment("00:00:00.5", "0", "0\t1.5\n") +
			lvmSegment("00:00:02", "1.5", "1.5\t-3\n"),
		"LVM in offset segments": lvmHeader("No") + lvmSegment("00:00:00.5", "0", "\t1.5\n") +
			"***Start_Special***\n7\t7\n***End_Special***\n" + lvmSegment("00:00:00.5", "1.5", "\t-3\n"),
		"catman": "HBM_CATMAN_DATAFILE_40\n\n01.01.1970\n00:00\nCHANNELS: 4\nSEPARATOR: 59\nMAXLINES: 2\n\n" +
			"Zeit 1;F;Zeit 2;a\ns;kN;s;\xb5m/m\n;;;\n" +
			"T0 =01.01.70 00:00:01;;T0 =01.01.70 00:00:01;\n0  Null;0  Null;0  Null;0  Null\n\n" +
			"7;1;-0,5;1,5;\n8;1;1;-3;\n9;1;;;\n",
	} {
		if got, err := read(t, text, "", "a"); got.String() != "a@500=1.5 a@2000=-3" || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// 2026-01-05T00:00:00Z is 1767571200 s, and day 46027 to a spreadsheet.
func TestWhatTheFileOrAnOptionSettles(t *testing.T) {
	for _, test := range []struct{ text, options, want string }{
		{"time,a\n05/01/2026 00:00,1\n13/01/2026 00:00,2\n", "", "a@1767571200000=1 a@1768262400000=2"},
		{"time,a\n1/5/2026 0:00,1\n1/13/2026 0:00,2\n", "", "a@1767571200000=1 a@1768262400000=2"},
		{"date,time,a\n01/05/2026,00:00,1\n01/13/2026,00:00,2\n", "", "a@1767571200000=1 a@1768262400000=2"},
		{"time,a\n26/01/05 00:00,1\n", "date_order=ymd", "a@1767571200000=1"},
		{"time,a\n05.01.2026 00:00,1\n", "", "a@1767571200000=1 date_order"},
		{"date,time,a\n01.01.2026,00:00,1\n05.01.2026,00:00,2\n", "", "a@1767225600000=1 a@1767571200000=2 date_order"},
		{"time,a\n05.01.2026 00:00,1\n", "date_order=dmy", "a@1767571200000=1"},
		{"time,a\n05.01.2026 00:00,1\n13.01.2026 00:00,2\n", "", "a@1767571200000=1 a@1768262400000=2"},
		{"time,a\n01.01.2026 00:00,1\n", "", "a@1767225600000=1"},
		{"time,a\n01.05.2026 00:00,1\n", "date_order=mdy", "a@1767571200000=1"},
		{"time,a\n20260105000000,1\n", "", "a@1767571200000=1"},
		{"date,time,a\n20260105,00:00:01,1\n", "", "a@1767571201000=1"},
		{
			"time,a\n46027.00001,1\n46027.00002,2\n46027.04167,3\n", "",
			"a@1767571201000=1 a@1767571202000=2 a@1767574800000=3",
		},
		{"time,a\n46027,1\n46027.0416666667,2\n", "", "a@1767571200000=1 a@1767574800000=2"},
		{"date,a\n46027.5,1\n", "", "a@1767614400000=1"},
		{"date,time,a\n46027,0.5,1\n", "", "a@1767614400000=1"},
		{"time,a\n46027.5,1\n", "time_unit=excel", "a@1767614400000=1"},
		{"time,a\n46027.5,1\n", "", "a@46027500=1 time_unit"},
		{"time,a\n46027.020037,1\n46027.040037,2\n", "time_unit=s", "a@46027020=1 a@46027040=2"},
		{"time,a\n23:59:59,1\n00:00:01,2\n", "", "a@86399000=1 a@86401000=2"},
		{"time [ticks],a\n1,2\n", "", "a@1000=2 time_unit"},
		{"x,a\n1,2\n", "", "a@1000=2 time_column"},
		{"no,x,a\n1,7,2\n", "time_column=X", "a@7000=2"},
		{"time;a\n0;1.234\n1;0,5\n", "", "a@0=1234 a@1000=0.5"},
		{"time\ta\n0\t1,234\n1\t0.5\n", "", "a@0=1234 a@1000=0.5"},
		{"time;a\n0;1,234\n1;2,345\n", "", "a@0=1.234 a@1000=2.345"},
		{"time;a\n0;1.234\n1;5\n", "decimal=comma", "a@0=1234 a@1000=5"},
		{"time,a\n0,\"-1,500.5\"\n1,15-\n", "", "a@0=-1500.5 a@1000=-15"},
		{"time,a\n0,-9999\n1,-1000000.0\n2,NAN\n3,-999\n", "", "a@0=NaN a@1000=NaN a@2000=NaN a@3000=-999"},
		{"time,a\n0,-9999\n1,7\n", "no_data=7", "a@0=-9999 a@1000=NaN"},
		{"time,a\n0,-9999\n", "no_data=none", "a@0=-9999"},
		{"time,a\n0,I/O Timeout\n1,Bad\n2,soon\n", "", "a@0=NaN! a@1000=NaN! a@2000=NaN"},
		{"time,a,a.Quality,b,b.Quality\n0,1,Bad,1,Good\n1,2,Good,1,Bad\n", "", "a@0=1! a@1000=2"},
		{"time,b,Quality,a,Quality\n0,1,Good,1,Bad\n", "", "a@0=1!"},
		{"time,a,status\n0,1,running\n1,2,Comm Fail\n", "", "a@0=1 a@1000=2!"},
		{"tag,time,value,quality\na,0,1,0\na,1,2,192\na,2,,24\n", "", "a@0=1! a@1000=2 a@2000=NaN!"},
		{"tag,time,value,quality\na,0,1,0\na,1,2,0x80000000\n", "", "a@0=1 a@1000=2!"},
		{"tag,time,value,quality\na,0,1,0\n", "", "a@0=1 quality"},
		{"tag,time,value,quality\na,0,1,0\na,1,2,1\n", "good_quality=1", "a@0=1! a@1000=2"},
		{"tag,time,min,avg\na,0,1,2\n,1,1,2\n", "value_column=Avg", "a@0=2 malformed@3"},
		{
			"time,a\n0,1\nsoon,1\n2\n3,1,5\n1e12,1\n4,inf\n", "",
			"a@0=1 a@4000=+Inf bad_time@3 malformed@4 malformed@5 far_future@6",
		},
		{
			"HBM_CATMAN_DATAFILE_40\nMAXLINES: 3\nTime\ta\ns\t\nT0 =01/02/26 10:00:00\t\n0\t1\n", "",
			"a@0=1 start_time cut_short",
		},
	} {
		if got, err := read(t, test.text, test.options, "a"); got.String() != test.want || err != nil {
			t.Errorf("%q with %q:\ngot  %v, %v\nwant %s", test.text, test.options, got, err, test.want)
		}
	}
}

func TestFilesThatWouldBeMisreadAreRefused(t *testing.T) {
	packed := gzipped(t, "time,a\n"+strings.Repeat("0,1\n", 1e5))
	for _, test := range []struct{ text, options, want string }{
		{"time,x\n0,1\n", "", "no header names"},
		{"time,\xe4\n0,1\n", "", "--encoding"},
		{"a,b\n0,1\n", "", "--time-column"},
		{"index,a\n0,1\n", "", "--time-column"},
		{"time,a,A\n0,1,2\n", "", "two columns"},
		{"time,a [degC]\ns,degF\n0,1\n", "", "both degC and degF"},
		{"time [ms],a\n0,1\n", "time_unit=s", "another unit"},
		{"time;a\n0;1.5\n1;1,25\n", "", "line 3: \"1,25\" does not have the decimal point of line 2"},
		{"time;a\n0;1.500\n1;900\n", "", "--decimal"},
		{"time\ta\n0\t2,500\n", "", "--decimal"},
		{"time;a\n950;1\n1.000;2\n", "", "thousands separator"},
		{
			"time,a\n01/02/2026 10:00,1\n02/02/2026 10:00,1\n", "",
			"line 2: time \"01/02/2026 10:00\" does not say which is the day",
		},
		{"time,a\n13/01/2026 10:00,1\n01/14/2026 10:00,1\n", "", "line 3"},
		{"time,a\n13/01/2026 10:00,1\n", "date_order=mdy", "than --date-order"},
		{"time,a\n08:00,1\n17:00,1\n17:01,1\n08:00,1\n", "", "add a column of dates"},
		{"time,a,b\n0,1,2\ntime,b,a\n1,2,1\n", "", "line 3: a second header"},
		{"time,a\ns,degC\n0,1\ntime,a\ns,degF\n1,2\n", "", "degC and degF"},
		{"time,a\ns,degC\n" + strings.Repeat("0,1\n", 20) + "time,a\ns,degF\n1,2\n", "", "changes from degC to degF"},
		{"tag,time,value\na,0,1\ntime,tag,value\n1,a,1\n", "", "a second header"},
		{"tag,time,value,quality\na,0,1,0\na,1,2,1\n", "", "--good-quality"},
		{strings.Repeat("a,", 100_001) + "\n", "", "over 100000 columns"},
		{"PK\x03\x04", "", "damaged"},
		{"\xd0\xcf\x11\xe0", "", "save it as .xlsx"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00\x00", "", "binary"},
		{packed[:len(packed)-20], "", "cut short"},
		{gzipped(t, strings.Repeat(strings.Repeat(" ", 1<<19)+"\n", 140)), "", "times its size"},
		{"time,a\n" + strings.Repeat("1", 2<<20), "", "line 2 is longer"},
		{"HBM_CATMAN_DATAFILE_40\nMAXLINES: 3\n", "", "header ends"},
		{"TOA5\nRECORD,a\nRN,\n,Smp\n", "", "no TIMESTAMP"},
		{lvmHeader("One") + "X_Dimension\tFrequency\nX_Value\ta\n", "", "not time"},
		{"time,a\n", "time_zone=Mars/Olympus", "neither a time zone"},
	} {
		if _, err := read(t, test.text, test.options, "a"); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60q: got %v, want %q", test.text, err, test.want)
		}
	}
}

func TestUnitsAreFoundWhereverTheyStand(t *testing.T) {
	for _, text := range []string{
		"time,a [°F]\n0,1\n",
		"time,a (\xb0F)\n0,1\n",
		"time,a\n[s],[°F]\n0,1\n",
		"time,a\nRate,100\nUnit,°F\n0,1\n",
		encoded(t, japanese.ShiftJIS, "time,a [°F]\n0,1\n"),
		"tag,time,value,unit\nb,0,1,bar\na,0,1,°F\n",
		"tag,time,value\na [°F],0,1\n",
		"TOA5\nTIMESTAMP,a\nTS,°F\n,Smp\n",
	} {
		got, err := read(t, text, "", "a")
		testkit.Must(t, err)
		if last := got.columns[len(got.columns)-1]; last.Name != "a" || last.Unit != "°F" || !last.Used {
			t.Errorf("%q: got %+v", text, got.columns)
		}
	}
}
