package scaffold_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestEveryTodoAndNothingElseIsAFault(t *testing.T) {
	var text strings.Builder
	testkit.Must(t, scaffold.Write(&text, scaffold.Findings{
		Origin: "two\nlines",
		Files:  map[string][]string{"time_zone": {"+01:00"}, "sheet": {"a: b", "null"}},
		Channels: []scaffold.Channel{
			{Name: "SG #1: \"weld\"", Unit: "µm/m", Examples: []float64{1, 2}},
			{Name: "null", Unit: "%"},
			{Name: "温度", Unit: "℃"},
			{Name: "p"},
			{Name: "P"},
			{Name: "flow", Unit: "t/h"},
			{Name: "load", Unit: "kN"},
			{Name: "raw", Unit: "mV/V"},
			{Name: "emf", Unit: "mV"},
			{Name: "Time"},
		},
	}))
	var want, got []int
	for i, line := range strings.Split(text.String(), "\n") {
		if strings.Contains(line, "# TODO") {
			want = append(want, i+1)
		}
	}
	var faults configs.Faults
	if _, err := configs.Parse([]byte(text.String()), ".", configs.Isolated); !errors.As(err, &faults) {
		t.Fatalf("got %v", err)
	}
	for _, fault := range faults {
		got = append(got, fault.Line)
	}
	if len(want) != 11 || !slices.Equal(got, want) {
		t.Errorf("faults on lines %v, want %v:\n%v\n%s", got, want, faults, &text)
	}
}

func TestSurveyGivesTheLeastFirstAndGreatestValues(t *testing.T) {
	var survey scaffold.Survey
	for i := range int64(50) {
		survey.Add(ingest.Sample{Channel: "a", Time: i * 1e9, Value: float64((i + 7) % 20)})
	}
	if got := survey.Channel("A", ""); !slices.Equal(got.Examples, []float64{0, 7, 19}) {
		t.Errorf("got %+v", got)
	}
}
