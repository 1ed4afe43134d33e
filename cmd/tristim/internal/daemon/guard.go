package daemon

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
)

const (
	cookieName = "tristim"
	// consolePolicy lets the console load only its own files.
	consolePolicy = "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'"
)

// documentPolicy lets a report run only the script that turns its solid, and that without the console's origin.
var documentPolicy = "sandbox allow-scripts; default-src 'none'; img-src data:; style-src 'unsafe-inline'; " +
	"script-src '" + report.ScriptHash() + "'"

// guard refuses requests for another host, writes from another origin, long bodies, and requests without the token.
func guard(settings config.Serve, onLoopback bool, next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	names := append([]string{"localhost"}, settings.Hosts...)
	if name, err := os.Hostname(); err == nil && !onLoopback {
		names = append(names, name, name+".local")
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", consolePolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-cache")
		switch {
		case !isOwnHost(r.Host, names, onLoopback):
			refuse(w, http.StatusForbidden, "this daemon does not answer to that host name: add it to serve.hosts")
		case origins.Check(r) != nil:
			refuse(w, http.StatusForbidden, "a page from another origin may not change anything here")
		case needsToken(r.URL.Path) && !hasToken(r, settings.Token):
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "this daemon needs its token, as Authorization: Bearer TOKEN")
		case r.ContentLength > mostUploadBytes && isUpload(r):
			refuse(w, http.StatusRequestEntityTooLarge, errUploadTooLarge.Error())
		case r.ContentLength > mostBodyBytes && !isUpload(r):
			refuse(w, http.StatusRequestEntityTooLarge, "a request's body is limited to 64 KiB")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOwnHost keeps out pages that point a name of their own at this computer. An address cannot be misused that way.
func isOwnHost(host string, names []string, onLoopback bool) bool {
	if bare, _, err := net.SplitHostPort(host); err == nil {
		host = bare
	}
	if ip := net.ParseIP(strings.Trim(host, "[]")); ip != nil && (ip.IsLoopback() || !onLoopback) {
		return true
	}
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, host) })
}

// needsToken is false for the console's own files, the health check and logging in.
func needsToken(path string) bool {
	return path != "/api/login" && (strings.HasPrefix(path, "/api/") || path == "/metrics")
}

func hasToken(r *http.Request, token string) bool {
	if cookie, err := r.Cookie(cookieName); token == "" || err == nil && sameSecret(cookie.Value, cookieValue(token)) {
		return true
	}
	return sameSecret(r.Header.Get("Authorization"), "Bearer "+token)
}

// cookieValue stands for the token in a cookie, which cannot hold every character.
func cookieValue(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

func sameSecret(a, b string) bool {
	return subtle.ConstantTimeCompare([]byte(cookieValue(a)), []byte(cookieValue(b))) == 1
}

func refuse(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(huma.NewError(status, detail)) // the client has gone
}
