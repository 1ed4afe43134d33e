package daemon_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

// patience bounds each wait for the browser.
const patience = 90 * time.Second

// The screen of a small laptop, and that of a tablet held upright.
const screenWidth, screenHeight, tabletWidth, tabletHeight = 1366, 768, 768, 1024

// offlineFlags keep Chromium from reaching for the network by itself.
var offlineFlags = []string{
	"disable-background-networking", "disable-component-update", "disable-sync", "disable-quic", "no-first-run", "no-proxy-server",
}

// tab is the console in Chromium. Its methods wait for what they need, and an error in a script fails the test.
type tab struct {
	t         *testing.T
	ctx       context.Context
	downloads string
}

func openConsole(t *testing.T, url string) *tab {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a browser")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.WSURLReadTimeout(patience), chromedp.Flag("no-sandbox", os.Getuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	for _, flag := range offlineFlags {
		options = append(options, chromedp.Flag(flag, true))
	}
	downloads := t.TempDir()
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				continue
			}
			// The browser also logs every refusal by the API, which the console is to handle.
			if message.Type == chromedp.ConsoleException || message.Type == "error" && !strings.Contains(message.URL, "/api/") {
				t.Errorf("in the browser: %s (%s:%d)", message.Text, message.URL, message.Line+1)
			}
		}
	}()
	t.Cleanup(func() { closeTab(); closeBrowser(); <-done })
	b := &tab{t: t, ctx: ctx, downloads: downloads}
	b.do(chromedp.EmulateViewport(screenWidth, screenHeight), chromedp.Navigate(url))
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: downloads})
	expect.NoError(t, err)
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	expect.NoError(b.t, chromedp.Do(ctx, steps...))
}

func (b *tab) until(what string, holds func() bool) {
	b.t.Helper()
	ticks, deadline := time.Tick(20*time.Millisecond), time.Now().Add(patience)
	for !holds() {
		if now := <-ticks; now.After(deadline) {
			page, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
			b.t.Fatalf("gave up waiting for %s on this page:\n%s", what, page)
		}
	}
}

// await returns the first value that a script gives for the element e, once there is one to see. Null and false are none.
func await[T any](b *tab, selector, script string) T {
	b.t.Helper()
	expression := fmt.Sprintf(`[document.querySelector(%q)]
		.filter(e => e?.checkVisibility())
		.map(e => %s)
		.filter(v => v != null && v !== false)`, selector, script)
	var values []T
	b.until(selector+": "+script, func() bool {
		values, _ = chromedp.Run(b.ctx, chromedp.Evaluate[[]T](expression)) // it fails while the page reloads
		return len(values) > 0
	})
	return values[0]
}

// reads waits until an element's text includes a part, and returns all of it.
func (b *tab) reads(selector, part string) string {
	b.t.Helper()
	return await[string](b, selector, fmt.Sprintf("e.innerText.includes(%q) && e.innerText", part))
}

// press works a button or a link by keyboard.
func (b *tab) press(selector string) {
	b.t.Helper()
	b.keys(selector, "\r")
}

// keys types into an element, over any text that it has.
func (b *tab) keys(selector, keys string) {
	b.t.Helper()
	await[bool](b, selector, "(e.focus(), e.select?.(), document.activeElement === e)")
	b.do(chromedp.KeyEvent(keys))
}

func (b *tab) choose(selector, value string) {
	b.t.Helper()
	await[bool](b, selector, fmt.Sprintf("!e.matches(':disabled') && [...e.options].some(option => option.value === %q)", value))
	const announce = "e.dispatchEvent(new Event('input')), e.dispatchEvent(new Event('change'))"
	await[bool](b, selector, fmt.Sprintf("(e.value = %q, %s)", value, announce))
}

// drag drags between pixels of a viewer, found from where its picture of the given width lies on the screen.
func (b *tab) drag(viewer string, width int, from, to raster.Point) {
	b.t.Helper()
	await[bool](b, viewer+" image[href]", "(e.ownerSVGElement.scrollIntoView({block: 'nearest'}), true)")
	b.settle()
	box := await[[]float64](b, viewer+" image[href]", "[e.getBoundingClientRect()].flatMap(r => [r.x, r.y, r.width])")
	scale := box[2] / float64(width)
	mouse := func(kind input.DispatchMouseEventType, p raster.Point) chromedp.Action[chromedp.Void] {
		return chromedp.MouseEvent(kind, box[0]+(p[0]+0.5)*scale, box[1]+(p[1]+0.5)*scale, chromedp.ButtonLeft, chromedp.ClickCount(1))
	}
	b.do(
		mouse(input.DispatchMouseEventTypeMousePressed, from),
		mouse(input.DispatchMouseEventTypeMouseMoved, to),
		mouse(input.DispatchMouseEventTypeMouseReleased, to),
	)
}

// settle waits for two frames, by when the viewers have followed any change of the layout.
func (b *tab) settle() {
	b.t.Helper()
	await[bool](b, "body", "(window.settled = false, requestAnimationFrame(() => requestAnimationFrame(() => settled = true)), true)")
	await[bool](b, "body", "settled")
}

func (b *tab) downloaded(name string) string {
	b.t.Helper()
	var data []byte
	b.until("the download of "+name, func() bool {
		data, _ = os.ReadFile(filepath.Join(b.downloads, name)) // it has another name until it is whole
		return len(data) > 0
	})
	return string(data)
}

// look audits the page, and checks that it fits the width of both screens.
// It saves pictures of it in the folder that TRISTIM_SCREENSHOTS names, if any.
func (b *tab) look(name string) {
	b.t.Helper()
	b.checkWidth(name)
	b.audit(name)
	b.resize(tabletWidth, tabletHeight)
	b.checkWidth(name + "-tablet")
	b.resize(screenWidth, screenHeight)
}

func (b *tab) resize(width, height int64) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, height))
	await[bool](b, "body", fmt.Sprintf("innerWidth === %d", width))
	b.settle()
}

func (b *tab) checkWidth(name string) {
	b.t.Helper()
	const overflow = "Math.max(...[e, ...e.querySelectorAll('main, .work, aside')].map(part => part.scrollWidth - part.clientWidth))"
	expect.Equal(b.t, name+" is too wide by", await[int](b, "body", overflow), 0)
	if dir := os.Getenv("TRISTIM_SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		expect.NoError(b.t, err)
		expect.NoError(b.t, os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o666))
	}
}

// runAxe leaves axe's serious and critical findings in window.findings.
const runAxe = `window.findings = null;
axe.run({resultTypes: ["violations"]}).then(({violations}) => {
	const serious = violations.filter(violation => ["serious", "critical"].includes(violation.impact));
	window.findings = serious.flatMap(violation => violation.nodes.map(node => violation.id + " at " + node.target));
});
true`

// audit checks the page's accessibility. It is a subtest, so that it alone is skipped where there is no axe.
func (b *tab) audit(name string) {
	b.t.Run("axe on "+name, func(t *testing.T) {
		if os.Getenv("TRISTIM_AXE") == "" {
			testenv.Missing(t, "TRISTIM_AXE does not name axe.min.js: .ci/axe fetches it, and prints its path")
		}
		page := &tab{t: t, ctx: b.ctx}
		script := runAxe
		if await[string](page, "body", "typeof axe") == "undefined" {
			source, err := os.ReadFile(os.Getenv("TRISTIM_AXE"))
			expect.NoError(t, err)
			script = string(source) + "\n;" + runAxe
		}
		_, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script))
		expect.NoError(t, err)
		for _, finding := range await[[]string](page, "body", "window.findings") {
			t.Error(finding)
		}
	})
}
