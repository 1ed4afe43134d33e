package daemon_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/raster"
)

const (
	sensorWidth, sensorHeight = 640, 480
	// sceneName needs escaping in an address, and markupNotes in a page.
	sceneName   = "Blüte 1"
	markupNotes = `<img src=x onerror="alert(1)"> & <b>bold</b>`
)

func TestConsoleDoesALabsDay(t *testing.T) {
	s := start(t, func(c *config.Config) { c.Simulator.Size = config.Size{sensorWidth, sensorHeight} })
	b := openConsole(t, s.url)
	b.reads("#simulated", "Simulated")
	b.reads("#next-step", "Start here")
	useTheRig(b, s)
	measureThePatches(b)
	calibrateWithAMovedCorner(b, s)
	plate := shootAScene(b, s)
	readThePlate(b, s, plate)
	drawRegions(b, s, plate)
	downloadOutputs(b, s)
	estimateSpectraAndCompareGamuts(b, s)
	keepHouse(b, s, plate)
	b.press(`nav [href="#jobs"]`)
	b.reads("#jobs", "Export "+sceneName+" as tiff")
	b.look("jobs")
}

func useTheRig(b *tab, s *server) {
	b.press(`[data-key="slot 2"]`)
	await[bool](b, `[data-key="slot 2"]`, "e.ariaPressed === 'true'")
	b.reads("#activity", "Nothing is running")
	expect.Equal(b.t, "slot", fetch[daemon.Status](s, http.MethodGet, "/api/status", "").Slot, 2)
	b.press("#measure")
	b.reads("#rig-result", "XYZ")
	b.press("#live-toggle")
	b.reads("#live-facts", "Exposure")
	dragRegion(b, "#live-viewer", raster.Region{200, 150, 120, 90})
	await[bool](b, "#focus-fields input", "e.value === '200'")
	await[bool](b, "#live-detail", "e.naturalWidth > 0 && e.naturalWidth === e.width")
	await[bool](b, "#focus-trace .series", "e.getAttribute('d').split('L').length > 4")
	b.press("#focus-filters")
	await[bool](b, "#filter-focus", "e.querySelectorAll('meter').length === 3")
	b.look("rig")
	b.keys("#live-exposure", "2000")
	b.reads("#live-facts", "% of the pixels")
	b.press("#live-toggle")
}

func measureThePatches(b *tab) {
	b.press("#next-step a")
	b.press("#chart-shoot")
	for _, question := range []string{"Cap the lens", "", "set up the scene", "patch 1 ", "patch 2 "} {
		b.reads("#activity:has(.answer)", question)
		b.answer()
	}
	b.reads("#guide-step", "3 of 24")
	b.reads("#guide-last", "patch 2")
	await[bool](b, "#guide-viewer .outline", "true")
	b.look("guide")

	b.press(`#activity [href="#rig"]`)
	b.keys("#live-exposure", "12")
	b.press("#live-once")
	b.reads("#live-facts", "12.0 ms")
	b.press(`#activity [href="#guide"]`)
	b.reads("#guide-step", "3 of 24")
	b.press(`[data-key^="hand over"]`)
}

// answer presses Continue, and waits until the question has gone.
func (b *tab) answer() {
	b.t.Helper()
	question := b.reads("#activity [role=alert]", "")
	b.press(".answer")
	await[bool](b, "#activity", fmt.Sprintf("!e.innerText.includes(%q)", question))
}

func calibrateWithAMovedCorner(b *tab, s *server) {
	newest := func() calibrate.Calibration {
		history := fetch[[]station.CalibrationSummary](s, http.MethodGet, "/api/calibrations", "")
		return fetch[calibrate.Calibration](s, http.MethodGet, "/api/calibrations/"+history[len(history)-1].Name, "")
	}
	b.reads("#review-state", "Not in use")
	found := newest().Charts[0].Corners[0]
	b.press("#discard")
	b.press("#confirm-yes")
	b.reads("#review-state", "has no calibration")
	b.press("#fit")
	b.reads("#review-state", "Not in use")

	b.drag("#chart-viewer", sensorWidth, found, raster.Point{found[0] + 3, found[1] + 2})
	b.press(".patch:nth-child(2)")
	b.keys(".handle", kb.ArrowLeft)
	b.reads("#review-state", "have moved")
	await[bool](b, "#accept", "e.disabled")
	b.press("#fit")
	b.reads("#review-state", "Not in use")
	fitted := newest()
	expect.Contains(b.t, fitted.Patches[1].LeftOut, "excluded")
	await[bool](b, ".patch:nth-child(2)", "e.ariaPressed === 'true'")
	expect.AllNear(b.t, "the moved corner", fitted.Charts[0].Corners[0][:], []float64{found[0] + 2, found[1] + 2}, 0.05)
	b.reads("#review-errors", fmt.Sprintf("ΔE00 fitted\t%.2f", fitted.Errors.DeltaE00.Mean))
	expect.Equal(b.t, "patches shown", await[int](b, "#patches", "e.querySelectorAll('.patch').length"), len(fitted.Patches))

	b.reads("#current-calibration", "Not calibrated")
	b.press("#accept")
	b.reads("#review-state", "is the current calibration")
	b.press("#verify")
	b.reads("#verified", "passed")
	b.look("calibrate")

	s.run(fmt.Sprintf(`{"kind": "calibrate", "shoot": %q, "accept": false}`, fitted.Shoot))
	await[bool](b, "#drift svg", "(e.scrollIntoView(), e.querySelectorAll('circle').length === 4)")
	b.look("history")
}

// shootAScene returns the plate's region, as it was dragged.
func shootAScene(b *tab, s *server) raster.Region {
	usual := *fetch[daemon.Status](s, http.MethodGet, "/api/status", "").Plate
	plate := raster.Region{usual[0] + 2, usual[1] + 1, usual[2] - 4, usual[3] - 3}
	b.press("#review-state a")
	b.keys("#sim-asks", " ")
	b.press("#plate-mark")
	dragRegion(b, "#plate-viewer", plate)
	b.keys("#shoot-name", sceneName)
	b.keys("#shoot-notes", markupNotes)
	b.press("#shoot")
	b.reads("#shoot-result", sceneName)
	expect.Contains(b.t, s.ok(http.MethodGet, "/api/jobs", ""), `"plate":[`+commas(plate)+`]`)
	b.look("shoot")
	return plate
}

func dragRegion(b *tab, viewer string, r raster.Region) {
	// Starting and ending near the pixels' outer edges shows up a slip of half a pixel.
	left, top, right, bottom := r.Edges()
	from := raster.Point{float64(left) - 0.4, float64(top) - 0.4}
	to := raster.Point{float64(right) - 0.6, float64(bottom) - 0.6}
	b.drag(viewer, sensorWidth, from, to)
}

func readThePlate(b *tab, s *server, plate raster.Region) {
	b.press("#open-scene")
	dragRegion(b, "#scene-viewer", raster.Region{302, 242, 30, 30})
	b.reads("#reading", "Pixels\n900")
	b.look("scene")
	dragRegion(b, "#scene-viewer", plate)
	want := fetch[probe.Reading](s, http.MethodGet, "/api/images/"+sceneName+"/probe?region="+commas(plate), "")
	expect.Contains(b.t, b.reads("#reading", fmt.Sprintf("Pixels\n%d\u202f%03d", want.Pixels/1000, want.Pixels%1000)),
		"cd/m²", fmt.Sprintf("%.4f, %.4f", want.XY[0], want.XY[1]), fmt.Sprintf("%.0f K", *want.CCT))
	luminance, err := strconv.ParseFloat(b.reads("#luminance", "."), 64)
	expect.NoError(b.t, err)
	expect.Near(b.t, "luminance of the simulated plate", luminance, 300, 1)

	b.press("#keep")
	b.reads("#regions", fmt.Sprintf("%.4f", want.XY[0]))
	b.keys("#scene-viewer", kb.ArrowRight+"+")
	await[bool](b, "#probe-fields input", fmt.Sprintf("e.value === '%d'", plate[0]+1))
	await[bool](b, "#scene-viewer image", fmt.Sprintf("e.getAttribute('width') < %d", sensorWidth))
	plain := await[string](b, "#scene-viewer image", "e.href.baseVal")
	b.choose("#overlay", "srgb")
	await[bool](b, "#scene-viewer image", fmt.Sprintf("e.href.baseVal !== %q", plain))
	b.look("overlay")
	b.choose("#view", "luminance")
	b.reads("#legend", "cd/m²")
}

func drawRegions(b *tab, s *server, plate raster.Region) {
	const formula = "=1+1 <b>"
	b.press("#zoom-fit")
	b.choose("#view", "colour")
	b.choose("#overlay", "")
	await[bool](b, "#scene-viewer image", fmt.Sprintf("e.width.baseVal.value === %d", sensorWidth))
	b.choose("#tool", "ellipse")
	dragRegion(b, "#scene-viewer", plate)
	b.reads("#regions", "ellipse 1")
	expect.Equal(b.t, "the ellipse's box", "["+await[string](b, "#region-place", "e.value")+"]", plate.String())
	b.choose("#region-against", "target")
	b.keys("#region-target", "100, 0, 0")
	b.keys("#region-tolerance", "1")
	b.keys("#region-name", formula+"\r")
	b.reads("#regions tbody tr:last-child", "passed")

	b.choose("#tool", "polygon")
	for _, corner := range []raster.Point{{300, 240}, {340, 240}, {320, 280}, {300, 240}} {
		b.drag("#scene-viewer", sensorWidth, corner, corner)
	}
	b.reads("#regions", "polygon 1")
	b.choose("#region-against", "region:"+formula)
	b.keys("#region-tolerance", "2\r")
	b.reads("#regions tbody tr:last-child", "failed")
	b.choose("#tool", "line")
	b.drag("#scene-viewer", sensorWidth, raster.Point{40, 400}, raster.Point{600, 330})
	b.reads("#region-analysis", "along the line")
	b.look("profile")
	b.choose("#tool", "grid")
	dragRegion(b, "#scene-viewer", raster.Region{60, 60, 150, 120})
	b.reads("#region-analysis", "Darkest of brightest")
	b.look("regions")
	b.press("#region-close")
	await[bool](b, "#diagram", "(e.scrollIntoView(), e.querySelectorAll('circle').length === 5)")
	b.look("chromaticity")
	b.press("#regions-csv")
	calibration, err := s.folder.Current()
	expect.NoError(b.t, err)
	expect.Contains(b.t, b.downloaded(sceneName+"-regions.csv"), sceneName+".tif,"+calibration+".json,", ",'"+formula+",")

	s.run(`{"kind": "shoot", "name": "second"}`)
	b.choose("#image", "second")
	b.reads("#regions-empty", "Choose a shape")
	b.choose("#tool", "ellipse")
	dragRegion(b, "#scene-viewer", raster.Region{20, 20, 40, 40})
	b.keys("#region-name", formula+"\r")
	b.reads("#regions", formula)
	b.press("#regions-reuse")
	// The polygon is still compared with the ellipse that came with it, and not with this image's of the same name.
	b.reads("#regions", formula+" (2)\t")
	b.reads("#regions-verdict", "1 of 6 failed")
	b.do(chromedp.Reload())
	b.reads("#regions", formula)
	b.choose("#image", sceneName)
	b.reads("#regions-source", "second")
	b.choose("#view", "luminance")
	b.keys("#scale-low", "30")
	b.reads("#scale-problem", "both ends")
	b.keys("#scale-high", "300")
	b.keys("#scale-linear", " ")
	b.reads("#legend", "210")
}

func downloadOutputs(b *tab, s *server) {
	b.choose("#format", "tiff")
	b.press("summary:has(+ #export-options)")
	b.choose(`[name="space"]`, "lab")
	b.press("#export")
	file := strings.TrimSpace(await[string](b, "#exported a", "e.textContent"))
	expect.Equal(b.t, "the download is the export", b.downloaded(file) == s.ok(http.MethodGet, "/api/exports/"+file, ""), true)
	expect.Contains(b.t, s.ok(http.MethodGet, "/api/jobs", ""), `"space":"lab"`)
	b.look("luminance")
	b.press("#gamut")
	b.reads("#gamut-result", "Hull volume")
	await[bool](b, "#gamut-plots", "e.children.length > 0 && [...e.querySelectorAll('img')].every(plot => plot.naturalWidth > 0)")
	b.look("gamut")
}

func TestConsoleCharacterisesTheCamera(t *testing.T) {
	s := start(t, func(c *config.Config) { c.Simulator.Faults = config.Faults{"all"} })
	b := openConsole(t, s.url+"/#calibrate")
	b.reads("#camera-state", "Not characterised")
	b.keys("#sim-asks", " ")
	b.keys("#lamp-name", "my lamp\r")
	b.reads("#camera-state", "my lamp")
	report := await[string](b, "#camera-report", "e.pathname")
	expect.Contains(t, s.ok(http.MethodGet, report, ""), "Glare of B")
	b.look("camera")
	b.press(`[data-key="forget camera"]`)
	b.reads("#camera-state", "Not characterised")

	b.press(`nav [href="#library"]`)
	b.press(`[data-key="item my lamp"]`)
	b.press(`[data-key="characterise"]`)
	b.press(`nav [href="#calibrate"]`)
	b.reads("#camera-state", "my lamp")
}

func TestConsoleAsksForTheTokenAndTheOperator(t *testing.T) {
	const token = "a-token-for-the-test"
	s := start(t, func(c *config.Config) { c.Serve.Token, c.Simulator.Prompts = token, true })
	b := openConsole(t, s.url+"/#shoot")
	b.keys("#token", "wrong\r")
	b.reads("#login-problem", "not the token")
	b.keys("#token", token+"\r")

	b.keys("#shoot-name", "a/b\r")
	b.reads("#problems", "a/b")
	b.keys("#shoot-name", "first\r")
	b.reads("#activity", "Cap the lens")
	b.look("question")
	b.press(".answer")
	await[bool](b, "#activity:has(.answer)", "!e.innerText.includes('Cap the lens')")
	b.press(`nav [href="#jobs"]`)
	b.press(`#jobs [data-key^="cancel"]`)
	b.reads("#jobs", "cancelled")
	b.press(`#jobs [data-key^="resume"]`)
	b.reads("#jobs", "waiting")
}
