package configs_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const typed = `channels:
  tc: {unit: °F}
components:
  - name: tee
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 17 MPa
    points:
      - name: weld
        temperature: tc
`

func TestAConfigurationIsReadHoweverItWasSaved(t *testing.T) {
	texts := []string{
		"\ufeff" + strings.ReplaceAll(typed, "\n", "\r\n"),
		"```yaml\n" + typed + "```\n",
		strings.ReplaceAll(typed, "  ", "\u00a0\u00a0") + "\x1a",
		strings.Replace(typed, "name: weld", "name:\u00a0weld", 1),
	}
	for _, as := range []encoding.Encoding{
		charmap.Windows1252, japanese.ShiftJIS,
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		text, err := as.NewEncoder().String(typed)
		testkit.Must(t, err)
		texts = append(texts, text)
	}
	for _, text := range texts {
		config, err := configs.Parse([]byte(text), ".", configs.Isolated)
		if err != nil || config.Channels["tc"].Unit != "°F" || config.Points[0].Name != "weld" {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}

func TestFilesSection(t *testing.T) {
	const files = "files: {date_order: MDY, no_data: [-1, 7], sheet: Data}"
	config, err := configs.Parse([]byte(typed+files), ".", configs.Isolated)
	testkit.Must(t, err)
	var want recording.Options
	testkit.Must(t, want.Set("date_order", "mdy"))
	testkit.Must(t, want.Set("no_data", "-1", "7"))
	testkit.Must(t, want.Set("sheet", "Data"))
	if !reflect.DeepEqual(config.Files, want) {
		t.Errorf("got %+v", config.Files)
	}
	for section, want := range map[string]string{
		"{timezone: UTC}":     `"time_zone"`,
		"{time_zone: Berlin}": "line 11: files.time_zone",
		"{decimal: [a]}":      "single value",
	} {
		_, err := configs.Parse([]byte(typed+"files: "+section), ".", configs.Isolated)
		mustFail(t, section, err, want)
	}
}

func loadsOrListsFaults(t testkit.T, dir, text string) {
	var faults configs.Faults
	config, err := configs.Parse([]byte(text), dir, configs.Isolated)
	loaded := err == nil && len(config.Points) > 0
	listed := errors.As(err, &faults) && len(faults) > 0
	if !loaded && !listed {
		t.Fatalf("got %v, %v", config, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		typed, typed + "files: {no_data: none}\n---\n", "a: &a [*a]", "<<: {channels: ~}", "\xff\xfea\x00",
	} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) { loadsOrListsFaults(t, dir, text) })
}

func TestAMistypedConfigurationBreaksNothing(t *testing.T) {
	dir := t.TempDir()
	testkit.Check(t, func(t *rapid.T) {
		from := rapid.IntRange(0, len(typed)).Draw(t, "from")
		to := rapid.IntRange(from, min(len(typed), from+20)).Draw(t, "to")
		slip := rapid.StringMatching(`[\n\t :{}\[\]&*~,#0-9a-]{0,4}`).Draw(t, "new")
		loadsOrListsFaults(t, dir, typed[:from]+slip+typed[to:])
	})
}

func TestALineOfTwoEncodingsIsRefused(t *testing.T) {
	_, err := configs.Parse([]byte("components:\n  - name: Überhitzer # 550 \xb0C \xe9\n"), "", configs.Offline)
	if err == nil || !strings.Contains(err.Error(), "line 2: UTF-8 is mixed") {
		t.Errorf("got %v", err)
	}
}
