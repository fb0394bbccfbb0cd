package testkit

import (
	"context"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

// Alertmanager starts one that is alone, and tells no one.
func Alertmanager(t *testing.T) *Server {
	t.Helper()
	dir := t.TempDir()
	s := &Server{Address: FreeAddress(t), program: findProgram(t, "prometheus-alertmanager")}
	s.args = []string{
		"--config.file", WriteFile(t, dir, "alertmanager.yml", "route: {receiver: none}\nreceivers: [{name: none}]\n"),
		"--storage.path", dir, "--web.listen-address", s.Address, "--cluster.listen-address=",
	}
	s.Start(t)
	return s
}

// Browser starts a headless Chromium with background networking off.
func Browser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findProgram(t, "chromium")), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	ctx, cancel := context.WithTimeout(browser, 3*patience)
	t.Cleanup(func() {
		cancel()
		closeBrowser()
		release()
	})
	return ctx
}

// PDFText extracts a PDF's text with Poppler, which shares no code with the writer.
func PDFText(t *testing.T, path string) string {
	t.Helper()
	p := Start(t, findProgram(t, "pdftotext"), "-layout", path, "-")
	<-p.done
	if !p.command.ProcessState.Success() {
		t.Fatal("pdftotext:", p.Output())
	}
	return p.Output()
}
