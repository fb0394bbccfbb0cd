package payload_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/ingest/payload"
)

// arrival is when a message comes, unless a test says otherwise: at 9,000 ms.
const arrival = 9e9

// show lists samples as channel@milliseconds=value, with any unit and mark.
// After them come the reasons for rejections, and then the replies' topics.
func show(d payload.Decoded) string {
	var parts []string
	for i, s := range d.Samples {
		text := fmt.Sprintf("%s@%d=%g", s.Channel, s.Time/1e6, s.Value)
		if i < len(d.Units) {
			text += d.Units[i]
		}
		parts = append(parts, strings.TrimSuffix(text+":"+s.Mark.String(), ":"))
	}
	for _, r := range d.Rejections {
		parts = append(parts, string(r.Reason))
	}
	for _, r := range d.Replies {
		parts = append(parts, r.Topic)
	}
	return strings.Join(parts, " ")
}

func decode(format payload.Format, body string) payload.Decoded {
	m := payload.Message{Topic: "plant/Tee/a", Body: []byte(body), Arrival: arrival}
	return payload.NewDecoder(format).Decode(m)
}

// example is a message and what it holds. After a bar stands a part of the first rejection's detail.
type example struct{ body, want string }

func check(t *testing.T, format payload.Format, examples ...example) {
	t.Helper()
	for _, e := range examples {
		want, detail, _ := strings.Cut(e.want, " | ")
		d := decode(format, e.body)
		if got := show(d); got != want || detail != "" && !strings.Contains(d.Rejections[0].Detail, detail) {
			first := d.Rejections[:min(1, len(d.Rejections))]
			t.Errorf("%.100s\n got %.300s %.300v\nwant %s", e.body, got, first, e.want)
		}
	}
}
