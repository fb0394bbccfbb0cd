package configs_test

import (
	"log/slog"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func loadWith(path string, assignments ...string) (*configs.Config, error) {
	var overrides []configs.Override
	for _, assignment := range assignments {
		key, value, _ := strings.Cut(assignment, "=")
		overrides = append(overrides, configs.Override{Key: key, Value: value})
	}
	return configs.LoadWith(path, configs.Service, overrides)
}

func TestAFlagOutranksAVariableTheFileAndTheDefault(t *testing.T) {
	dir := t.TempDir()
	text := plant + "ingest: {lateness: 1 s, channel_lag: 1 s}\nlog: {level: warn}"
	t.Setenv("PIPEWARDEN_INGEST_LATENESS", "2 s")
	t.Setenv("PIPEWARDEN_INGEST_CHANNEL_LAG", "2 s")
	t.Setenv("PIPEWARDEN_HTTP_TOKEN", "from the variable")
	secret := testkit.WriteFile(t, dir, "token", "from the flag")
	config, err := loadWith(testkit.WriteFile(t, dir, "plant.yaml", text),
		"ingest.lateness=9 s", "Ingest.Lateness=3 s", "http.token_file="+secret, "state_dir=here")
	testkit.Must(t, err)
	here, err := filepath.Abs("here")
	testkit.Must(t, err)
	if config.Tolerance.Lateness != 3*time.Second || config.Tolerance.ChannelLag != 2*time.Second ||
		config.LogLevel != slog.LevelWarn || config.MaxFuture != 24*time.Hour || config.StateDir != here {
		t.Errorf("got %v, %v, %v and %s", config.Tolerance, config.LogLevel, config.MaxFuture, config.StateDir)
	}
	if config.HTTP.Token != "from the flag" || config.Redact("from the flag") != "[secret]" {
		t.Errorf("the token is %q", config.HTTP.Token)
	}
}

func TestAFlagFindsItsKeyAndEntersTheFingerprint(t *testing.T) {
	config, err := loadWith("testdata/plant.toml", "components.überhitzer.points.1.10.kt=2",
		"components[0].points[1].ks=3", "components.0.points.W01.alerts.usage.warning=0.1",
		"channels.TE_01.AV_0#.lag=4 s", `channels."new.one".unit=bar`)
	testkit.Must(t, err)
	points := config.Points
	if points[2].Site.Kt != 2 || points[1].Site.Ks != 3 || points[0].Rules["usage"].Warning != 0.1 {
		t.Errorf("got %v, %v and %v", points[2].Site, points[1].Site, points[0].Rules)
	}
	if config.Channels["te_01.av_0#"].Lag != 4*time.Second || config.Channels["new.one"] == nil {
		t.Errorf("got %v", config.Channels)
	}
	if !strings.Contains(points[2].Written, "point.kt: 2\n") {
		t.Errorf("the flag is missing from:\n%s", points[2].Written)
	}
}

func TestAFaultNamesItsFlagOrVariable(t *testing.T) {
	for assignment, want := range map[string]string{
		"log.level=loud":            "(set by --set log.level)",
		"htp.listen=:1":             `the nearest known one is "http" (set by --set htp.listen)`,
		"state_dir=":                "has no value (set by --set state_dir)",
		"http=1":                    "one by one (set by --set http)",
		"components.7.name=x":       `"7" is not an item of that list`,
		"components.0.pressure.x=1": "inside the single value on line 26",
		"templates.weld.kt=2":       "is not a value that this configuration uses",
		"alerts.usage.warning=0.9":  "must be below critical (0.8) (set by --set alerts.usage.warning)",
		".=1":                       "is not a key",
	} {
		_, err := loadWith("testdata/plant.yaml", assignment)
		mustFail(t, assignment, err, want)
	}
	t.Setenv("PIPEWARDEN_ALERTS_USAGE_WARNING", "0.9")
	_, err := loadWith("testdata/plant.yaml")
	mustFail(t, "a variable", err, "(with PIPEWARDEN_ALERTS_USAGE_WARNING)")
}

func TestAVariableNamedLikeASectionHidesNoDefault(t *testing.T) {
	t.Setenv("PIPEWARDEN_HTTP", "x")
	config, err := load(t, plant, configs.Service)
	testkit.Must(t, err)
	if config.HTTP.Listen != "127.0.0.1:8080" || len(config.Notices) != 1 {
		t.Errorf("got %q and %v", config.HTTP.Listen, config.Notices)
	}
}
