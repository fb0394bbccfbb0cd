package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"strings"
)

var sameOrigin = http.NewCrossOriginProtection()

// admit reports whether a request may go further, and answers it if not.
func (s server) admit(w http.ResponseWriter, r *http.Request) bool {
	switch {
	case !s.authorised(r):
		w.Header().Set("WWW-Authenticate", `Basic realm="Pipewarden", charset="UTF-8"`)
		fail(w, http.StatusUnauthorized, "send http.token as a bearer token, or as the password of any user")
	case sameOrigin.Check(r) != nil:
		fail(w, http.StatusForbidden, "another site's page may not change anything here")
	case r.Method == http.MethodPost && s.agent.Config().HTTP.Token == "" && !isLocalhostOrIP(r.Host):
		fail(w, http.StatusForbidden, "without http.token, changes are taken only at localhost or an IP address")
	default:
		return true
	}
	return false
}

func (s server) authorised(r *http.Request) bool {
	token := s.agent.Config().HTTP.Token
	// Comparing digests hides the token's length too.
	got := sha256.Sum256([]byte(offeredToken(r)))
	want := sha256.Sum256([]byte(token))
	return token == "" || subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// offeredToken is a bearer token or, for browsers, the password of any user.
func offeredToken(r *http.Request) string {
	scheme, credentials, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(credentials)
	}
	_, password, _ := r.BasicAuth()
	return password
}

// isLocalhostOrIP reports whether a host is safe from DNS rebinding, in which another site points its own name at
// this server to pass for the same origin.
func isLocalhostOrIP(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name) != nil
}
