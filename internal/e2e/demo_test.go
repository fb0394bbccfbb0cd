package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheDemo(t *testing.T) {
	t.Parallel()
	influx := testkit.InfluxDB(t)
	s := &site{http: testkit.FreeAddress(t)}
	s.process = testkit.Start(t, binary, "demo", "--listen", s.http, "--influxdb", influx.URL(), "--bucket", "piping")
	s.awaitHealth(t, http.StatusOK)
	var opening report
	s.decode(t, "/api/v1/points", &opening)
	if p := opening.Points[0]; !opening.Simulated || p.LastTime.Sub(*p.FirstTime).Hours() < 364*24 ||
		p.Duty.Trips == 0 || p.Life.Envelope.P50 == nil {
		t.Fatalf("it opens on %+v", p.Result)
	}
	t.Run("the page", func(t *testing.T) { usePage(t, s) })
	t.Run("its count of events", func(t *testing.T) { countEvents(t, s) })
	t.Run("the API's description", func(t *testing.T) { checkOpenAPI(t, s) })
	t.Run("the dashboards", func(t *testing.T) { checkDashboards(t, s, influx) })
	var closing report
	testkit.Eventually(t, "more damage", func() bool {
		s.decode(t, "/api/v1/points", &closing)
		return closing.Points[0].CreepDamage > opening.Points[0].CreepDamage
	})
	if len(closing.Input.SetAside) > 0 || s.process.Signal(t, syscall.SIGINT) != 0 {
		t.Errorf("it closes on %+v", closing)
	}
	mustContain(t, s.process.Output(), "SIMULATED", "Open http://"+s.http)
	if strings.Contains(s.process.Output(), "level=ERROR") {
		t.Error("it logged an error")
	}
}

// countEvents needs more events than a page reads singly. It tries again, as the demo adds some meanwhile.
func countEvents(t *testing.T, s *site) {
	const header = "?component=outlet-header&point=ligament"
	testkit.Eventually(t, "the page to count the events that the API lists", func() bool {
		var listed struct{ Events []struct{ Kind string } }
		s.decode(t, "/api/v1/events"+header+"&limit=1000", &listed)
		_, page := s.get("/point" + header)
		counts := map[string]int{}
		for _, e := range listed.Events {
			counts[e.Kind]++
		}
		for kind, count := range counts {
			if !strings.Contains(page, fmt.Sprintf("<tr><td>%s</td><td>%d</td>", kind, count)) {
				return false
			}
		}
		return len(listed.Events) > 100
	})
}
