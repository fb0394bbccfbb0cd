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
	found, err := survey.Listen(t.Context(), func(_ context.Context, deliver func(payload.Message) []payload.Reply) error {
		for i, body := range bodies {
			deliver(payload.Message{Topic: fmt.Sprint("plant/", i), Body: []byte(body), Arrival: 1e9})
		}
		return nil
	}, format, time.Hour)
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
	if len(found) != 2 || found[0].Format.Name != payload.Tag || found[0].Format.Paths.Records != "values" || found[1].Format.Name != payload.Number {
		t.Fatalf("%+v", found)
	}
	want := "[{a  0 1 false [] [plant/1]} {tc degC 2 0 false [538 539] [plant/1 plant/2]}] [{plant/0  1 0 true [12.5] [plant/0]}]"
	if got := fmt.Sprint(found[0].Channels, found[1].Channels); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAGivenFormatIsKept(t *testing.T) {
	found := listen(t, &payload.Format{Name: payload.Number}, mixed...)
	if f := found[0]; len(found) != 1 || f.Messages != 3 || f.Samples != 1 || len(f.Problems) != 1 || f.Problems[0].Count != 2 || f.Problems[0].Topic != "plant/1" {
		t.Errorf("%+v", found)
	}
	if silent := listen(t, nil); len(silent) != 1 || silent[0].Messages != 0 {
		t.Errorf("%+v", silent)
	}
}
