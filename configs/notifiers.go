package configs

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/mail"
	"net/url"
	"slices"
	"strings"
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

// String names a notifier without its URL, whose path may be a secret.
func (notifier Notifier) String() string {
	if notifier.Name == notifier.Kind {
		return notifier.Kind
	}
	return fmt.Sprintf("%s (%s)", notifier.Name, notifier.Kind)
}

func readNotifiers(list node) []Notifier {
	var notifiers []Notifier
	taken := map[string]bool{}
	for _, item := range list.items() {
		item.only("alertmanager", "webhook", "email", "mqtt")
		item.expect(len(item.names()) == 1, "needs one of alertmanager, webhook, email and mqtt")
		if item.faulty() {
			continue
		}
		kind := strings.ToLower(strings.TrimSpace(item.names()[0]))
		n := item.field(kind)
		n.setDefaults(defaults{"name": kind})
		notifier := Notifier{
			Kind:         kind,
			Name:         n.field("name").text(),
			CriticalOnly: n.field("level").choice("warning", "critical") == "critical",
			TLS:          readClientTLS(n.field("tls")),
		}
		n.field("name").expect(!taken[notifier.Name], "is needed to tell two of a kind apart, and must differ")
		taken[notifier.Name] = true
		switch kind {
		case "email":
			notifier.readEmail(n)
		case "mqtt":
			notifier.readMQTT(n)
		default:
			notifier.readHTTP(n)
		}
		notifiers = append(notifiers, notifier)
	}
	return notifiers
}

func (notifier *Notifier) readLogin(n node) {
	notifier.Username = n.field("username").text()
	notifier.Password = n.secret("password")
}

func (notifier *Notifier) readMQTT(n node) {
	n.only("name", "level", "tls", "url", "topic", "username", "password", "password_file")
	n.setDefaults(defaults{"topic": "pipewarden/alerts"})
	n.field("url").required()
	notifier.URL = readBrokerURL(n.field("url"), notifier.TLS)
	notifier.Topic = n.field("topic").text()
	valid := notifier.Topic != "" && !strings.ContainsAny(notifier.Topic, "+#")
	n.field("topic").expect(valid, "must be a topic with no wildcard")
	notifier.readLogin(n)
}

// readHTTP allows a query in the URL, which is never logged.
func (notifier *Notifier) readHTTP(n node) {
	n.only("name", "level", "tls", "url", "token", "token_file", "username", "password", "password_file")
	n.field("url").required()
	notifier.URL = n.field("url").trimmed()
	notifier.Token = n.secret("token")
	notifier.readLogin(n)
	parsed, err := url.Parse(notifier.URL)
	valid := err == nil && parsed.Hostname() != "" && parsed.User == nil && slices.Contains(httpSchemes, parsed.Scheme)
	n.field("url").expect(n.offline || valid,
		"is not a URL such as https://host/path, with no credentials before the host")
}

func (notifier *Notifier) readEmail(n node) {
	n.only("name", "level", "tls", "server", "security", "from", "to", "username", "password", "password_file")
	notifier.URL = n.field("server").text()
	notifier.Security = n.field("security").choice("starttls", "tls", "none")
	host, _, err := net.SplitHostPort(notifier.URL)
	valid := err == nil && host != ""
	n.field("server").expect(n.offline || valid, "must be a host and a port, such as mail.example:587")
	notifier.readLogin(n)
	n.field("from").required()
	notifier.From = readMailAddress(n.field("from"))
	for _, item := range n.field("to").items() {
		notifier.To = append(notifier.To, readMailAddress(item))
	}
	n.field("to").expect(len(notifier.To) > 0, "is required")
}

func readMailAddress(n node) *mail.Address {
	address, err := mail.ParseAddress(n.text())
	n.expect(n.offline || err == nil, "%q is not an e-mail address", n.text())
	return address
}
