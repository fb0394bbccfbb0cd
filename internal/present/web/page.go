package web

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/present/report"
)

var (
	//go:embed page/*.html
	pageFiles embed.FS
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string

	pages = parsePages()
)

func parsePages() *template.Template {
	shared := template.Must(template.New("").Funcs(template.FuncMap{
		"name":      report.Name,
		"usage":     report.Usage,
		"coverage":  report.Coverage,
		"minute":    report.Minute,
		"count":     describe.Count[int],
		"link":      pointLink,
		"condition": conditionOf,
	}).Parse(report.Templates))
	return template.Must(shared.ParseFS(pageFiles, "page/*.html"))
}

// view is what every page is given.
type view struct {
	Title     string
	Simulated bool
	Problems  []string
	Now       time.Time
	Content   any
}

func (s server) addPages(mux *http.ServeMux) {
	mux.Handle("GET /page.css", asset("text/css", report.Style+pageStyle))
	mux.Handle("GET /page.js", asset("text/javascript", pageScript))
	mux.Handle("GET /{$}", s.page("fleet", s.fleetPage))
	mux.Handle("GET /point", s.page("point", s.pointPage))
	mux.Handle("GET /alerts", s.page("history", s.alertHistoryPage))
	mux.HandleFunc("POST /acknowledge", s.acknowledgeForm)
}

// page serves the template of a name with the content that build gives.
func (s server) page(name string, build func(*http.Request) (title string, content any, err error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		title, content, err := build(r)
		if err != nil {
			s.render(w, statusOf(err), "failure", "This page cannot be shown", err.Error())
			return
		}
		s.render(w, http.StatusOK, name, title, content)
	}
}

func (s server) render(w http.ResponseWriter, status int, name, title string, content any) {
	v := view{Title: title, Simulated: s.simulated, Problems: s.pageProblems(), Now: time.Now().UTC(), Content: content}
	var page bytes.Buffer
	if err := pages.ExecuteTemplate(&page, name, v); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // a client that has left needs no answer
}

// pageProblems adds the failing outputs to what keeps the agent from counting.
func (s server) pageProblems() []string {
	status, err := s.agent.Status()
	problems := s.problems(status, err)
	for _, output := range status.Outputs {
		if output.Failing {
			target := strings.TrimPrefix(string(output.Target), "notify:")
			problems = append(problems, "delivery to "+target+" is failing; counting goes on, and the backlog waits")
		}
	}
	return problems
}

func (s server) alertHistoryPage(*http.Request) (string, any, error) {
	changes, err := s.agent.Alerts(defaultLimit)
	return "Alert history", changes, err
}

func pointLink(component, point string) string {
	return "point?" + url.Values{"component": {component}, "point": {point}}.Encode()
}
