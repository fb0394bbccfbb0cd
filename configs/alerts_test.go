package configs_test

import (
	"fmt"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheTemperatureWarningFollowsWhatTheUserSaid(t *testing.T) {
	const layout = `
materials: {m: {base: 316h, creep: {c: 20, polynomial: [35000, -6000], max_temperature: 650 degC}}}
channels: {a: {unit: microstrain}}
alerts: {temperature: %s}
components:
  - name: c
    material: m
    alerts: {temperature: %s}
    points: [{name: p, gauge: a, alerts: {temperature: %s}}]
`
	for _, test := range []struct{ top, component, point, want string }{
		{"{}", "{}", "{}", "650 NaN 1h0m0s"},
		{"{keep: 0}", "{}", "{}", "650 NaN 0s"},
		{"{}", "{keep: 0}", "{}", "650 NaN 0s"},
		{"{}", "{}", "{keep: 0}", "650 NaN 0s"},
		{"{warning: off}", "{}", "{}", "NaN NaN 1h0m0s"},
		{"{}", "{warning: off}", "{keep: 2 h}", "NaN NaN 2h0m0s"},
		{"{warning: 500 degC}", "{}", "{warning: off}", "NaN NaN 1h0m0s"},
		{"{critical: off}", "{}", "{}", "650 NaN 1h0m0s"},
		{"{critical: 700 degC}", "{}", "{}", "650 700 1h0m0s"},
		{"{}", "{}", "{critical: 650 degC}", "NaN 650 1h0m0s"},
		{"{}", "{}", "off", "NaN NaN 0s"},
		{"off", "{}", "{keep: 2 h}", "NaN NaN 2h0m0s"},
		{"off", "{critical: 700 degC}", "{}", "NaN 700 1h0m0s"},
		{"{keep: 3 h}", "off", "{warning: 500 degC}", "500 NaN 3h0m0s"},
	} {
		text := fmt.Appendf(nil, layout, test.top, test.component, test.point)
		config, err := configs.Parse(text, "", configs.Offline)
		testkit.Must(t, err)
		rule := config.Points[0].Rules[alerts.Temperature]
		if got := fmt.Sprint(rule.Warning, rule.Critical, rule.Keep); got != test.want {
			t.Errorf("%+v gives the warning, critical and keep %s", test, got)
		}
	}
}
