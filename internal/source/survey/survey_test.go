package survey_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/source/survey"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func listen(t *testing.T, format *payload.Format, bodies ...string) []survey.Findings {
	receive := func(_ context.Context, handle survey.Handler) error {
		for i, body := range bodies {
			handle(payload.Message{Topic: fmt.Sprint("plant/", i), Body: []byte(body), Arrival: 1e9})
		}
		return nil
	}
	found, err := survey.Listen(t.Context(), receive, format, time.Hour)
	testkit.Must(t, err)
	return found
}

var mixed = []string{
	`12.5`,
	`{"ts": 1, "values": [{"id": "TC", "v": 538, "unit": "degC"}, {"id": "a", "v": 1, "q": false}]}`,
	`{"ts": 2, "values": [{"id": "TC", "v": 539}]}`,
}

func TestFormatsAreGuessedAndChannelsFound(t *testing.T) {
	found := listen(t, nil, mixed...)
	if len(found) != 2 {
		t.Fatalf("got %+v, want two formats", found)
	}
	first, second := found[0].Format, found[1].Format
	if first.Name != payload.Tag || first.Paths.Records != "values" || second.Name != payload.Number {
		t.Fatalf("got the formats %+v and %+v", first, second)
	}
	want := "[{a  0 1 false [] [plant/1]} {tc degC 2 0 false [538 539] [plant/1 plant/2]}] " +
		"[{plant/0  1 0 true [12.5] [plant/0]}]"
	if got := fmt.Sprint(found[0].Channels, found[1].Channels); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAGivenFormatIsKept(t *testing.T) {
	found := listen(t, &payload.Format{Name: payload.Number}, mixed...)
	if len(found) != 1 || found[0].Messages != 3 || found[0].Samples != 1 {
		t.Fatalf("got %+v, want one format with 3 messages and 1 sample", found)
	}
	problems := found[0].Problems
	if len(problems) != 1 || problems[0].Count != 2 || problems[0].Topic != "plant/1" {
		t.Errorf("got the problems %+v", problems)
	}
}

func TestSilenceGivesEmptyFindings(t *testing.T) {
	if silent := listen(t, nil); len(silent) != 1 || silent[0].Messages != 0 {
		t.Errorf("%+v", silent)
	}
}
