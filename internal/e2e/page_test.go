package e2e

import (
	"context"
	"flag"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

var screenshots = flag.String("screenshots", "", "save the page's screenshots in this `folder`")

type browser struct {
	*testing.T
	ctx context.Context
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	testkit.Must(b, chromedp.Do(b.ctx, steps...))
}

func (b browser) eval(expression string) string {
	// A page in mid-load has no answer yet.
	value, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	return value
}

func (b browser) await(text string) {
	b.Helper()
	testkit.Eventually(b.T, "the page to show "+text, func() bool {
		return strings.Contains(b.eval("document.body.innerText"), text)
	})
}

func (b browser) tabTo(condition string) {
	b.Helper()
	for range 40 {
		b.do(chromedp.KeyEvent(kb.Tab))
		if b.eval("document.activeElement."+condition) == "true" {
			return
		}
	}
	b.Fatalf("the keyboard does not reach %s", condition)
}

// inspect looks at the page at a desk's width and a tablet's.
func (b browser) inspect(name string) {
	b.Helper()
	for device, width := range map[string]int64{"desk": 1280, "tablet": 768} {
		b.do(chromedp.EmulateViewport(width, 800))
		for fault, expression := range map[string]string{
			"scrolls sideways": "document.documentElement.scrollWidth > innerWidth",
			"has a control with no name": "[...document.querySelectorAll('input:not([type=hidden]), select')]" +
				".some(e => !e.labels.length && !e.ariaLabel)",
			"has a control under 44 px": "[...document.querySelectorAll('input:not([type=hidden]), select, button')]" +
				".some(e => e.offsetHeight < 44)",
			"loads something from outside": "performance.getEntriesByType('resource')" +
				".some(e => !e.name.startsWith(location.origin))",
			"draws what is not a number": "/NaN|Inf\\b/.test(document.body.innerHTML)",
		} {
			if b.eval(expression) != "false" {
				b.Errorf("the %s page %s on a %s", name, fault, device)
			}
		}
		if *screenshots != "" {
			image, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			testkit.Must(b, err)
			testkit.WriteFile(b, *screenshots, name+"-"+device+".png", string(image))
		}
	}
}

// usePage does an operator's round by keyboard alone.
func usePage(t *testing.T, s *site) {
	b := browser{t, testkit.Browser(t)}
	b.do(chromedp.Navigate("http://" + s.http + "/"))
	b.await("to acknowledge")
	b.inspect("fleet")
	b.tabTo("name === 'by'")
	b.do(chromedp.KeyEvent("<i>shift B"))
	clock := b.eval("document.getElementById('clock').innerText")
	testkit.Eventually(t, "a refresh", func() bool {
		return b.eval("document.getElementById('clock').innerText") != clock
	})
	b.do(chromedp.KeyEvent(kb.Enter)) // what was typed has outlived the refresh
	b.await("Acknowledged by <i>shift B")

	b.tabTo("innerText === 'outlet-header/ligament'")
	b.do(chromedp.KeyEvent(kb.Enter))
	for _, part := range []string{
		"Temperature", "Damage over time", "Forecast", "Itoh-Sakane path", "Rainflow matrix",
		"Creep-fatigue diagram", "Coverage", "Costliest events", "trip",
	} {
		b.await(part)
	}
	b.inspect("point")
	b.tabTo("name === 'hotter'")
	b.do(chromedp.KeyEvent("10" + kb.Enter))
	b.await("As so far")

	b.do(chromedp.Navigate("http://" + s.http + "/"))
	download, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`
		(form => fetch(form.action + "?" + new URLSearchParams(new FormData(form))))
		(document.querySelector("#report form"))
		.then(response => response.text()).then(text => text.slice(0, 5))`, chromedp.EvalAwaitPromise))
	if err != nil || download != "%PDF-" {
		t.Errorf("the report's form gave %q, %v", download, err)
	}
}

func TestThePageSaysWhenItIsStale(t *testing.T) {
	t.Parallel()
	s, _ := newBrokerSite(t, "embedded", plant)
	s.start(t)
	b := browser{t, testkit.Browser(t)}
	b.do(chromedp.Navigate("http://" + s.http + "/"))
	b.await("not everything is being seen")
	b.tabTo("innerText.includes('<b>')")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.await("not enough history")
	b.inspect("empty")
	s.process.Signal(t, syscall.SIGTERM)
	b.await("The agent does not answer")
}
