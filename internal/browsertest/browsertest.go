// Package browsertest opens local pages in a real, headless Chromium that can
// reach no network, and says what a reader would find wrong with them.
package browsertest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/nacre-markets/nacre/internal/testenv"
)

// Widths, in CSS pixels.
const (
	Desktop = 1280
	Phone   = 390
)

// Browser is one tab, which closes when its test ends.
type Browser struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	address  string
	problems []string
}

// Start starts Chromium or Chrome, whichever is on the PATH.
func Start(t testing.TB) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root it will not start with one
	)
	allocator, stop := chromedp.NewExecAllocator(t.Context(), options...)
	t.Cleanup(stop)
	b := &Browser{t: t}
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithListener(b.hear))
	t.Cleanup(closeTab)
	b.ctx = ctx
	return b
}

func (b *Browser) hear(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" || e.Entry.Level == "warning" {
			b.problems = append(b.problems, "the console says "+e.Entry.Text)
		}
	case *runtime.EventConsoleAPICalled:
		b.problems = append(b.problems, fmt.Sprint("a script called console.", e.Type))
	case *runtime.EventExceptionThrown:
		b.problems = append(b.problems, "a script failed: "+e.ExceptionDetails.Text)
	case *network.EventRequestWillBeSent:
		if e.Request.URL != b.address && !strings.HasPrefix(e.Request.URL, "data:") {
			b.problems = append(b.problems, "it requests "+e.Request.URL)
		}
	}
}

const layoutProblems = `(() => {
	document.querySelectorAll('details').forEach(d => d.open = true);
	const root = document.documentElement, found = [];
	if (root.scrollWidth > root.clientWidth) found.push('it scrolls sideways by ' + (root.scrollWidth - root.clientWidth) + ' pixels');
	for (const a of document.querySelectorAll('a[href^="#"]'))
		if (!document.getElementById(a.hash.slice(1))) found.push('it links to ' + a.hash + ', which is not there');
	return found;
})()`

// Open shows a file at a width, with every fold open. It returns the page's
// problems: console errors, requests, sideways scrolling and links to no section.
func (b *Browser) Open(path string, width int64) []string {
	b.t.Helper()
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	b.mu.Lock()
	b.address, b.problems = address, nil
	b.mu.Unlock()
	if err := chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 900), chromedp.Navigate(address)); err != nil {
		b.t.Fatalf("%s: %v", path, err)
	}
	found := Evaluate[[]string](b, layoutProblems)
	b.mu.Lock()
	defer b.mu.Unlock()
	return append(found, b.problems...)
}

// Evaluate returns the value of a JavaScript expression in the open page.
func Evaluate[T any](b *Browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}
