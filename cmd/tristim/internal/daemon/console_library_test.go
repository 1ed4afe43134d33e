package daemon_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// These are the last parts of TestConsoleDoesALabsDay.

func estimateSpectraAndCompareGamuts(b *tab, s *server) {
	b.choose("#view", "colour")
	b.choose("#tool", "")
	dragRegion(b, "#scene-viewer", raster.Region{302, 242, 30, 30})
	b.press("#estimate")
	b.reads("#spectrum", "Reflectance")
	b.look("spectrum")
	b.keys("#relight-light", "A\r")
	b.reads("#image-facts", "A, 2° observer")

	b.choose("#gamut-images", sceneName)
	b.press("#gamut-apart")
	b.reads("#gamut-result thead", sceneName+" (A)\t"+sceneName)
	await[bool](b, "#gamut-plots", "[...e.querySelectorAll('img')].every(plot => plot.naturalWidth > 0)")
	b.look("gamuts")
	b.do(chromedp.Navigate(await[string](b, "#gamut-report", "e.href")))
	await[bool](b, ".solid.turnable", "true")
	expect.Equal(b.t, "the server's path is shown", strings.Contains(b.reads("body", "(A).tif: spectra"), string(s.folder)), false)
	b.look("report")
	b.do(chromedp.Navigate(s.url + "/#library"))
}

func keepHouse(b *tab, s *server, plate raster.Region) {
	b.reads("#library", markupNotes)
	expect.Equal(b.t, "elements made of the notes", await[int](b, "#library", "e.querySelectorAll('b, img:not(.thumbnail)').length"), 0)
	b.press("#upload-open")
	dir := b.t.TempDir()
	var paths []string
	for name, data := range s.filesOf("second", "?_?_1.tif") {
		paths = append(paths, filepath.Join(dir, name))
		expect.NoError(b.t, os.WriteFile(filepath.Join(dir, name), []byte(data), 0o666))
	}
	b.do(chromedp.SetUploadFiles("#upload-files", paths))
	b.keys("#upload-name", "brought")
	b.keys(`#upload [name="illuminant"]`, "D55")
	b.press("#upload summary")
	b.keys(`#upload [name="plate_reflectance"]`, "0.9\r")
	b.reads("#upload-problem", "“Plate's reflectance” needs “White plate”")
	b.look("upload")
	b.keys(`#upload [name="plate_reflectance"]`, kb.Backspace+"\r")
	b.reads("#item-remarks", "1_R_1.tif\tlight\tR")
	b.look("uploaded")

	b.press(`[data-key="replate"]`)
	dragRegion(b, "#replate-viewer", plate)
	b.look("replate")
	b.press("#replate-save")
	b.until("the plate to be saved", func() bool {
		return fetch[station.ShootPicture](s, get, "/api/shoots/brought/picture", "").Plate != nil
	})
	expect.Contains(b.t, s.filesOf("brought", "shoot.yaml")["shoot.yaml"], fmt.Sprint("region: ", plate))
	b.press(`[data-key="develop"]`)
	b.reads("#item-actions", "Develop again")
	b.reads("#item-verdict", "Do not rely") // these frames came without their darks, flats and exposures
	b.keys("#item-notes", "From the old camera")
	b.keys("#item-name", "pears\r")
	b.reads("#item-title", "pears")

	b.keys("#search", "OLD cam")
	b.reads("#library-count", "1 of 5")
	b.keys("#search", kb.Backspace)

	b.press(`[data-key="item second"]`)
	b.reads("#item-title", "second")
	b.press("#item-delete")
	b.reads("#bin", "second")
	await[bool](b, "#library", "[...e.querySelectorAll('img')].filter(picture => picture.naturalWidth > 0).length === 4")
	b.press(`[data-key="item pears"]`)
	b.reads("#item-title", "pears")
	b.look("library")
	b.press(`[data-key="restore second"]`)
	b.reads("#library-count", "5 of 5")
	b.press("#item-delete")
	b.press(`[data-key="erase pears"]`)
	b.press("#confirm-yes")
	await[bool](b, "#bin", "!e.innerText.includes('pears')")
	b.press(`nav [href="#shoot"]`)
	b.keys("#shoot-name", sceneName+" (A)\r")
	b.reads("#problems", "would replace")
	b.press(`#problems [data-key="dismiss"]`)
	b.press(`nav [href="#rig"]`)
	b.reads("#ages", "Darks")
	b.press("#ages + details summary")
	b.reads("#settings", "shoot.average")
	b.look("in-force")
}
