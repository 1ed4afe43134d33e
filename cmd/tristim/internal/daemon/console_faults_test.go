package daemon_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// inSight waits until an element says something, and checks that it is seen without scrolling and has a sign besides its colour.
func (b *tab) inSight(selector, text string) {
	b.t.Helper()
	b.reads(selector, text)
	const seen = "[e.getBoundingClientRect()].map(r => r.top >= 0 && r.bottom <= innerHeight)"
	expect.Equal(b.t, selector+" is in sight", await[[]bool](b, selector, seen)[0], true)
	expect.Contains(b.t, await[string](b, selector+" .badge", "getComputedStyle(e, '::before').content"), "✕")
}

func TestConsoleLetsNoBadMeasurementLookFine(t *testing.T) {
	s := start(t, nil)
	s.run(`{"kind": "shoot", "name": "good", "charts": true}`)
	s.run(`{"kind": "shoot", "name": "bad", "charts": true, "accept": false}`)
	shoot, err := capture.Open(s.folder.Path(station.Shoots, "bad"))
	expect.NoError(t, err)
	corners := shoot.Charts[1].Corners
	corners[0], corners[1], corners[2], corners[3] = corners[2], corners[3], corners[0], corners[1]
	expect.NoError(t, shoot.Save())
	s.run(`{"kind": "calibrate", "shoot": "bad", "accept": false}`)

	b := openConsole(t, s.url+"/#calibrate/bad")
	b.inSight("#verdict", "Calibration failed")
	b.press("#verify")
	b.inSight("#verified", "Verification failed")
	b.look("failed")
	b.press("#accept")
	b.press("#confirm-yes")
	b.inSight("#current-calibration", "failed")
	s.run(`{"kind": "shoot", "name": "scene"}`)
	b.press(`nav [href="#jobs"]`)
	expect.Contains(t, b.reads("#jobs", "Shoot scene\tserious warnings"), "Verify bad\toutside the limits")
	b.look("failed-jobs")

	b.press(`nav [href="#scene"]`)
	b.inSight("#image-verdict", "Do not rely")
	b.look("failed-scene")
	b.press("#export")
	b.reads("#exported", "serious")

	s.ok(http.MethodPut, "/api/images/scene/regions",
		`{"version": 1, "width": 64, "height": 48, "regions": [{"name": "a", "shape": "ellipse", "box": [5, 5, 9, 9]}]}`)
	b.do(chromedp.Reload())
	b.reads("#regions-warnings", "64x48")
	b.press(`[data-key="accept size"]`)
	await[bool](b, "#regions-card", "!e.innerText.includes('64x48')")

	s.ok(post, "/api/calibrations/"+s.folder.History()[0].Name+"/use", "")
	b.do(chromedp.Navigate(s.url + "/#calibrate/bad"))
	b.reads("#review-state", "Not in use")
	b.press("#discard")
	b.reads("#confirm", "without it: scene")
	b.look("confirm")
	b.press("#confirm-no")
	expect.Equal(t, "calibrations", len(s.folder.History()), 3)

	expect.NoError(t, os.Remove(s.folder.Path(station.Shoots, "scene/dark1.tif")))
	s.await(s.submit(`{"kind": "develop", "shoot": "scene"}`), jobs.Failed)
	b.inSight("#activity", "dark1.tif")
	expect.Equal(t, "the server's path is shown", strings.Contains(b.reads("body", "dark1.tif"), string(s.folder)), false)

	// With the wall for a white plate, no patch looks as it should.
	astray := s.submit(`{"kind": "shoot", "name": "c", "charts": true, "ask": true, "redo": ["all"], "plate": [100, 100, 8, 8]}`)
	s.answerUntil(astray, "at patch 2 ")
	b.reads("#guide-last", "does not look like dark skin")
	await[bool](b, "#guide-viewer .outline", "true")
	b.look("doubt")
}

func TestConsoleQueuesOnlyWhatWasMeantAndForgetsWhatIsOver(t *testing.T) {
	s := start(t, func(c *config.Config) { c.Simulator.Size = config.Size{sensorWidth, sensorHeight} })
	b := openConsole(t, s.url+"/#shoot")
	dragRegion(b, "#plate-viewer", raster.Region{100, 100, 60, 60})
	b.press("#plate-mark")
	b.drag("#plate-viewer", sensorWidth, raster.Point{50, 50}, raster.Point{50, 50})
	b.drag("#plate-viewer", sensorWidth, raster.Point{50, 50}, raster.Point{51, 200})
	expect.Equal(t, "the plate is as it was", await[[]bool](b, "#plate-reset", "[e.disabled]")[0], true)

	b.keys("#shoot-name", "first\r")
	b.reads("#activity", "Cap the lens")
	b.do(chromedp.KeyEvent("\r"))
	await[bool](b, "#activity:has(.answer)", "!e.innerText.includes('Cap the lens')")
	expect.Equal(t, "jobs", len(fetch[[]jobs.Job](s, get, "/api/jobs", "")), 1)

	s.stop()
	b.reads("#offline", "No connection")
	b.press("#plate-frame")
	b.reads("#problems", "does not answer")
	again := start(t, func(c *config.Config) {
		c.Data = string(s.folder)
		c.Serve.Listen = strings.TrimPrefix(s.url, "http://")
		c.Simulator.Size = config.Size{sensorWidth, sensorHeight}
	})
	b.reads("#activity", "interrupted")
	await[bool](b, "footer", "!e.innerText.includes('does not answer')")
	b.press(`nav [href="#library"]`)
	b.press(`[data-key="item first"]`)
	b.press("#item-delete")
	b.reads("#activity", "Nothing is running")
	b.press(`[data-key="restore first"]`)
	b.reads("#activity", "interrupted")
	again.run(`{"kind": "shoot", "name": "first", "resume": true}`)
	b.reads("#activity", "Nothing is running")

	b.press(`nav [href="#shoot"]`)
	again.submit(`{"kind": "shoot", "name": "astray", "plate": [900, 900, 20, 20]}`)
	b.inSight("#activity", "white plate")
	plate := *fetch[daemon.Status](again, get, "/api/status", "").Plate
	b.keys("#plate-fields input", fmt.Sprint(plate[0]+1, "\t"))
	b.press(`#activity [data-key^="replate"]`)
	b.reads("#shoot-result", "astray")
}

func TestConsoleWorksInManyTabs(t *testing.T) {
	s := start(t, nil)
	first := openConsole(t, s.url)
	last := first
	for range 7 {
		last.reads("#devices", "Camera")
		ctx, closeTab := chromedp.NewContext(first.ctx)
		defer closeTab()
		expect.NoError(t, chromedp.Do(ctx)) // the tab lives as long as the context of its first use
		last = &tab{t: t, ctx: ctx}
		last.do(chromedp.Navigate(s.url))
	}
	last.press(`[data-key="slot 3"]`)
	for _, b := range []*tab{last, first} {
		await[bool](b, `[data-key="slot 3"]`, "e.ariaPressed === 'true'")
	}
}
