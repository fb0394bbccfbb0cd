package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"strings"
)

// authorised takes the token as a bearer token or, for browsers, as the password of any user.
func (s server) authorised(r *http.Request) bool {
	token := s.agent.Config().HTTP.Token
	_, offered, basic := r.BasicAuth()
	if scheme, credentials, _ := strings.Cut(r.Header.Get("Authorization"), " "); !basic && strings.EqualFold(scheme, "Bearer") {
		offered = strings.TrimSpace(credentials)
	}
	// Comparing digests hides the token's length too.
	got, want := sha256.Sum256([]byte(offered)), sha256.Sum256([]byte(token))
	return token == "" || subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// admit answers a request that may go no further, and reports whether it may.
func (s server) admit(w http.ResponseWriter, r *http.Request) bool {
	switch {
	case !s.authorised(r):
		w.Header().Set("WWW-Authenticate", `Basic realm="Pipewarden", charset="UTF-8"`)
		fail(w, http.StatusUnauthorized, "send http.token as a bearer token, or as the password of any user")
	case sameOrigin.Check(r) != nil:
		fail(w, http.StatusForbidden, "another site's page may not change anything here")
	case r.Method == http.MethodPost && s.agent.Config().HTTP.Token == "" && !literal(r.Host):
		fail(w, http.StatusForbidden, "without http.token, changes are taken only at localhost or an IP address")
	default:
		return true
	}
	return false
}

var sameOrigin = http.NewCrossOriginProtection()

// literal reports whether a host is one that no other site can point its own name at, to pass for the same origin.
func literal(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name) != nil
}
