package configs

import (
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

var httpSchemes = []string{"http", "https"}

// readListen reads a server's host:port. With no host it is loopback, as other interfaces must be asked for.
func readListen(server node, usual string) string {
	server.setDefaults(defaults{"listen": usual})
	n := server.field("listen")
	text := n.text()
	host, port, err := net.SplitHostPort(text)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	n.expect(err == nil || n.offline, "%q is not an address such as %s", text, usual)
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}

// checkExposure refuses a server that the network can reach without credentials, unless that is asked for.
func checkExposure(server node, address string, protected bool, credentials string) {
	host, _, _ := net.SplitHostPort(address)
	loopback := strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
	allowed := server.field("allow_anonymous").boolean()
	server.field("listen").expect(server.offline || loopback || protected || allowed,
		"is not loopback, so it needs %s; or set allow_anonymous: true", credentials)
}

// url is a URL that is safe to log. A fault never repeats the value, as it may hold a password.
func (n node) url(example string, schemes []string) *url.URL {
	parsed, err := url.Parse(n.trimmed())
	switch {
	case n.offline:
	case err != nil || parsed.Hostname() == "" || !slices.Contains(schemes, parsed.Scheme):
		n.fault("is not a URL such as %s", example)
	case parsed.User != nil || parsed.RawQuery != "":
		n.fault("must not hold credentials or a query, as it appears in logs; give them under their own keys")
	default:
		return parsed
	}
	return &url.URL{}
}
