package station

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices/gphoto"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/u3v"
	"github.com/tristim/tristim/devices/usb/libusb"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/version"
)

// A report is a ZIP archive of these, and of what a USB3 Vision camera says of itself.
const (
	reportName    = "report.json"
	trafficName   = "traffic.jsonl"
	reportFormat  = "tristim-devices-report"
	reportVersion = 1
)

// inspectionTime bounds the reading of a camera's every feature.
const inspectionTime = 2 * time.Minute

// deviceReport is the contents of report.json.
type deviceReport struct {
	Format   string            `json:"format"`
	Version  int               `json:"version"`
	Date     time.Time         `json:"date"`
	Versions map[string]string `json:"versions"`
	Settings reportedSettings  `json:"settings"`
	Attached *Attached         `json:"attached,omitempty"`
	// Inspection says why the camera's files are missing or incomplete.
	Inspection string       `json:"inspection,omitempty"`
	Result     *CheckResult `json:"result"`
}

// reportedSettings are those of the instruments. The daemon's token and the data folder are no part of them.
type reportedSettings struct {
	Camera     config.Camera     `json:"camera"`
	Wheel      config.Wheel      `json:"wheel"`
	Radiometer config.Radiometer `json:"radiometer"`
	Filters    []sequence.Filter `json:"filters"`
	Exposure   time.Duration     `json:"exposure_ns"`
}

// WriteReport tries each instrument once, and writes all that a maintainer needs to see and replay what happened.
// An instrument that fails is no error: it is what the report is for.
func WriteReport(ctx context.Context, settings *config.Config, path string) (*CheckResult, error) {
	var log bytes.Buffer
	st, err := Open(settings, traffic.NewRecorderWithoutPixels(&log, u3v.PixelFilter()))
	if err != nil {
		return nil, err
	}
	defer st.Close()
	if err := st.Claim(); err != nil {
		return nil, err
	}
	report := deviceReport{
		Format: reportFormat, Version: reportVersion, Date: time.Now().UTC().Truncate(time.Second), Versions: st.versions(ctx),
		Settings: reportedSettings{
			Camera: settings.Camera, Wheel: settings.Wheel, Radiometer: settings.Radiometer,
			Filters: settings.Filters, Exposure: settings.Shoot.FirstExposure,
		},
	}
	if st.simulator == nil {
		report.Attached = ListAttached(ctx)
	}
	files := map[string][]byte{}
	if err := st.inspectCamera(ctx, files); err != nil {
		report.Inspection = err.Error()
	}
	report.Result = st.tryEach(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	files[trafficName] = log.Bytes()
	if files[reportName], err = json.MarshalIndent(report, "", " "); err != nil {
		return nil, err
	}
	return report.Result, atomicfile.Write(path, func(w io.Writer) error { return writeArchive(w, files, report.Date) })
}

// versions runs no program but gphoto2, and that only if it is the camera's driver.
func (st *Station) versions(ctx context.Context) map[string]string {
	versions := map[string]string{"tristim": version.String(), "go": runtime.Version(), "system": runtime.GOOS + "/" + runtime.GOARCH}
	var text string
	var err error
	library := "libusb"
	if st.Config.Camera.Driver == "gphoto" {
		library = "gphoto2"
		text, err = gphoto.Version(ctx)
	} else {
		text, err = libusb.Version()
	}
	if err != nil {
		text = err.Error()
	}
	versions[library] = text
	return versions
}

// inspectCamera reads a USB3 Vision camera before it is set up, so that a camera which cannot be is still described.
func (st *Station) inspectCamera(ctx context.Context, files map[string][]byte) error {
	if st.Config.Camera.Driver != "u3v" {
		return nil
	}
	device, err := st.openUSB()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, inspectionTime)
	defer cancel()
	inspection, err := u3v.Inspect(ctx, device)
	files["camera/descriptors.bin"] = inspection.Descriptors
	if bytes.HasPrefix(inspection.Description, []byte("PK")) {
		files["camera/description.zip"] = inspection.Description
	} else {
		files["camera/description.xml"] = inspection.Description
	}
	// Maps of text can always be encoded.
	files["camera/features.json"], _ = json.MarshalIndent(inspection.Features, "", " ")
	files["camera/registers.json"], _ = json.MarshalIndent(inspection.Registers, "", " ")
	return err
}

// tryEach uses each instrument that has a driver, and closes it. Unlike [Station.CheckRig], nothing that it does
// depends on pixels, so it can be played back without them.
func (st *Station) tryEach(ctx context.Context) *CheckResult {
	r := &CheckResult{OK: true, Simulated: st.simulator != nil}
	connect := func(c connection) bool {
		if c.status().Driver == "" || c.status().Driver == "none" {
			return false
		}
		err := c.connect(ctx)
		return r.add(c.status().Role, c.status().Identity, err)
	}
	if connect(&st.wheel) {
		for _, filter := range st.Config.Filters {
			r.add("filter "+filter.Name, fmt.Sprintf("slot %d", filter.Slot), st.wheel.Move(ctx, filter.Slot))
		}
	}
	if connect(&st.camera) {
		info := st.camera.Info()
		var detail string
		frame, err := st.camera.Capture(ctx, min(max(st.Config.Shoot.FirstExposure, info.MinExposure), info.MaxExposure))
		if err == nil {
			detail = fmt.Sprintf("%dx%d pixels in %v", frame.Width, frame.Height, threeFigures(frame.Exposure))
		}
		r.add("frame", detail, err)
		r.WarningDetails = st.camera.Warnings()
	}
	if connect(&st.radiometer) {
		st.checkRadiometer(ctx, r)
	}
	for _, instrument := range []io.Closer{&st.radiometer, &st.wheel, &st.camera} {
		if err := instrument.Close(); err != nil {
			r.add("closing", "", err)
		}
	}
	return r
}

func writeArchive(w io.Writer, files map[string][]byte, date time.Time) error {
	archive := zip.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: date})
		if err != nil {
			return err
		}
		if _, err := entry.Write(files[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}
