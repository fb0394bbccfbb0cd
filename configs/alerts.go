package configs

import (
	"crypto/tls"
	"fmt"
	"maps"
	"math"
	"net"
	"net/mail"
	"net/url"
	"strings"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// Notifier is somewhere that alerts are sent.
type Notifier struct {
	Name string
	Kind string // alertmanager, webhook, email or mqtt
	// CriticalOnly leaves warnings out.
	CriticalOnly bool
	// URL is host:port for e-mail.
	URL                       string
	Token, Username, Password string
	TLS                       *tls.Config
	Topic                     string
	From                      *mail.Address
	To                        []*mail.Address
	Security                  string // starttls, tls or none
}

// readRules reads the rules that a section changes.
func readRules(section node, inherited alerts.Rules, otherKeys ...string) alerts.Rules {
	keys, rules := otherKeys, inherited
	for _, kind := range alerts.Kinds()[1:] { // a point that cannot be assessed always says so
		keys = append(keys, string(kind))
		if n := section.field(string(kind)); n.anyGiven("warning", "critical") {
			rules = maps.Clone(rules)
			rules[kind] = readRule(n, kind, rules[kind])
		}
	}
	section.only(keys...)
	return rules
}

func readRule(n node, kind alerts.Kind, rule alerts.Rule) alerts.Rule {
	if n.is("off") {
		return alerts.Rule{Warning: math.NaN(), Critical: math.NaN()}
	}
	n.only("warning", "critical", "for", "keep")
	rule.For, rule.Keep = n.field("for").duration(rule.For, 365*day), n.field("keep").duration(rule.Keep, 365*day)
	for key, threshold := range map[string]*float64{"warning": &rule.Warning, "critical": &rule.Critical} {
		if f := n.field(key); f.is("off") {
			*threshold = math.NaN()
		} else if f.given() {
			*threshold = f.threshold(kind)
		}
	}
	if kind == alerts.RemainingLife {
		n.expect(!(rule.Warning <= rule.Critical), "warning (%g years) must be above critical (%g years)", rule.Warning, rule.Critical)
	} else {
		n.expect(!(rule.Warning >= rule.Critical), "warning (%g) must be below critical (%g)", rule.Warning, rule.Critical)
	}
	return rule
}

func (n node) threshold(kind alerts.Kind) float64 {
	switch kind {
	case alerts.Temperature:
		return n.between(units.Temperature, "-200 degC", "1200 degC")
	case alerts.RampRate:
		return n.between(units.Ramp, "0.01 K/min", "1000 K/s")
	case alerts.RemainingLife:
		return n.between(units.Duration, "1 d", "1000 y") / units.Year
	case alerts.Silence:
		return n.between(units.Duration, "1 s", "1 y") / 60
	case alerts.Sensor:
		return n.within(1, 1000)
	case alerts.DamageRate:
		return n.coefficient()
	}
	value := n.number(1)
	n.expect(value > 0 && value <= 1, "must be a share above 0 and at most 1, such as 0.8")
	return value
}

// withMaterialLimit warns, unless the user says otherwise, at the hottest temperature that the creep or fatigue data cover.
func withMaterialLimit(rules alerts.Rules, m *Material) alerts.Rules {
	rule, limit := rules[alerts.Temperature], m.Fatigue.MaxTemperature
	if m.Rupture != nil && m.Rupture.MaxTemperature != nil {
		limit = m.Rupture.MaxTemperature
	}
	if turnedOff := rule.Keep == 0; limit == nil || turnedOff || !math.IsNaN(rule.Warning) || !math.IsNaN(rule.Critical) {
		return rules
	}
	rules, rule.Warning = maps.Clone(rules), *limit
	rules[alerts.Temperature] = rule
	return rules
}

func readNotifiers(list node) (notifiers []Notifier) {
	names := map[string]bool{}
	for _, item := range list.items() {
		item.only("alertmanager", "webhook", "email", "mqtt")
		item.expect(len(item.names()) == 1, "needs one of alertmanager, webhook, email and mqtt")
		if item.faulty() {
			continue
		}
		kind := strings.ToLower(strings.TrimSpace(item.names()[0]))
		n := item.field(kind)
		notifier := Notifier{Kind: kind, Name: n.field("name").text(kind), CriticalOnly: n.field("level").choice("warning", "critical") == "critical", TLS: readClientTLS(n)}
		n.field("name").expect(!names[notifier.Name], "is needed to tell two of a kind apart, and must differ")
		names[notifier.Name] = true
		switch kind {
		case "email":
			notifier.readEmail(n)
		case "mqtt":
			n.only("name", "level", "tls", "url", "topic", "username", "password", "password_file")
			n.field("url").required()
			notifier.URL, notifier.Topic = n.field("url").brokerURL(notifier.TLS), n.field("topic").text("pipewarden/alerts")
			n.field("topic").expect(notifier.Topic != "" && !strings.ContainsAny(notifier.Topic, "+#"), "must be a topic with no wildcard")
			notifier.Username, notifier.Password = n.field("username").text(""), n.secret("password")
		default:
			notifier.readHTTP(n)
		}
		notifiers = append(notifiers, notifier)
	}
	return notifiers
}

func (notifier *Notifier) readHTTP(n node) {
	n.only("name", "level", "tls", "url", "token", "token_file", "username", "password", "password_file")
	n.field("url").required()
	notifier.URL, notifier.Token = strings.TrimSpace(n.field("url").text("")), n.secret("token")
	notifier.Username, notifier.Password = n.field("username").text(""), n.secret("password")
	parsed, err := url.Parse(notifier.URL)
	n.field("url").expect(n.unused || err == nil && parsed.Hostname() != "" && parsed.User == nil && (parsed.Scheme == "http" || parsed.Scheme == "https"),
		"is not a URL such as https://host/path, with no credentials before the host")
}

func (notifier *Notifier) readEmail(n node) {
	n.only("name", "level", "tls", "server", "security", "from", "to", "username", "password", "password_file")
	notifier.URL, notifier.Security = n.field("server").text(""), n.field("security").choice("starttls", "tls", "none")
	host, _, err := net.SplitHostPort(notifier.URL)
	n.field("server").expect(n.unused || err == nil && host != "", "must be a host and a port, such as mail.example:587")
	notifier.Username, notifier.Password = n.field("username").text(""), n.secret("password")
	address := func(n node) *mail.Address {
		parsed, err := mail.ParseAddress(n.text(""))
		n.expect(n.unused || err == nil, "%q is not an e-mail address", n.text(""))
		return parsed
	}
	n.field("from").required()
	notifier.From = address(n.field("from"))
	for _, item := range n.field("to").items() {
		notifier.To = append(notifier.To, address(item))
	}
	n.field("to").expect(len(notifier.To) > 0, "is required")
}

// String names a notifier without its URL, whose path may be a secret.
func (notifier Notifier) String() string {
	if notifier.Name == notifier.Kind {
		return notifier.Kind
	}
	return fmt.Sprintf("%s (%s)", notifier.Name, notifier.Kind)
}
