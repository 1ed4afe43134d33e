package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/importop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/colorimetry"
)

const mostUploadBytes = 8 << 30

var errUploadTooLarge = fmt.Errorf("an upload is limited to %d GiB: use tristim import on the daemon's computer", mostUploadBytes>>30)

func isUpload(r *http.Request) bool {
	matches, _ := path.Match("/api/shoots/*/frames", r.URL.Path) // the pattern is sound
	return matches && r.Method == http.MethodPost
}

// uploadRequest has no Body, so that huma leaves the files to be read as they arrive. Its options are those of tristim import.
type uploadRequest struct {
	Name string `path:"name"`

	Filters  []string `query:"filters" doc:"their names in order; frames that name none take them in turn"`
	Exposure string   `query:"exposure" doc:"[NAME=]TIME, for frames that state none"`
	Gains    []string `query:"gain" doc:"[NAME=]GAIN, such as ISO 400 or R=6 dB"`
	Pattern  string   `query:"pattern" doc:"how the files are named"`
	Exclude  []string `query:"exclude" doc:"wildcards for the names of files to leave out"`
	Prefer   string   `query:"prefer" enum:"header,name" doc:"which to believe where they disagree"`

	Bayer    string   `query:"bayer" doc:"RGGB, BGGR, GRBG, GBRG or none, whatever the headers say"`
	Bands    []string `query:"bands" doc:"those to take of a cube, such as 3,7,12 or 400-700nm/10"`
	BandAxis string   `query:"band_axis" enum:"first,last" doc:"where a NumPy cube has its bands"`
	Bracket  bool     `query:"bracket" doc:"the colour pictures or cubes are exposures through one filter"`
	NoAlign  bool     `query:"no_align" doc:"nothing moves between filters"`

	BlackLevel float64 `query:"black_level" default:"-1" doc:"the count of an unexposed pixel; negative if it is not known"`
	Saturation float64 `query:"saturation" minimum:"0"`

	Plate            string `query:"plate" doc:"x,y,width,height"`
	PlateSpectrum    string `query:"plate_spectrum" doc:"the name of one of the files"`
	PlateReflectance string `query:"plate_reflectance" doc:"a number, or the name of one of the files"`
	Illuminant       string `query:"illuminant"`

	Charts     []string `query:"chart,explode" doc:"a layout"`
	References []string `query:"reference,explode" doc:"for each chart in turn, the name of one of the files"`

	request *http.Request
}

// Resolve implements [huma.Resolver].
func (in *uploadRequest) Resolve(ctx huma.Context) []error {
	request, writer := humago.Unwrap(ctx)
	request.Body = http.MaxBytesReader(writer, request.Body, mostUploadBytes)
	in.request = request
	return nil
}

func (in *uploadRequest) importRequest() (request importop.Request, err error) {
	request = importop.Request{
		PlateSpectrum:    in.PlateSpectrum,
		PlateReflectance: capture.Reflectance(in.PlateReflectance),
		Charts:           in.Charts,
		References:       in.References,
		NoAlign:          in.NoAlign,
	}
	if request.Options, err = in.frameOptions(); err != nil {
		return request, err
	}
	if request.Plate, err = optionalRegion(in.Plate); err != nil {
		return request, err
	}
	if in.Illuminant != "" {
		if _, err := colorimetry.Illuminant(in.Illuminant); err != nil {
			return request, err
		}
	}
	return request, request.PlateReflectance.Check()
}

func (in *uploadRequest) frameOptions() (options importop.Options, err error) {
	options = importop.Options{
		Filters:  in.Filters,
		Exclude:  in.Exclude,
		Prefer:   importop.Source(in.Prefer),
		Bands:    in.Bands,
		BandAxis: importop.BandAxis(in.BandAxis),
		Bracket:  in.Bracket,
		Manifest: capture.Manifest{Saturation: in.Saturation, Illuminant: in.Illuminant},
	}
	if in.BlackLevel >= 0 {
		options.Manifest.BlackLevel = &in.BlackLevel
	}
	if in.Exposure != "" {
		if options.Exposures, err = importop.ParseExposures(in.Exposure); err != nil {
			return options, fmt.Errorf("the exposure: %w", err)
		}
	}
	if in.Bayer != "" {
		if options.Bayer, err = importop.ParseBayer(in.Bayer); err != nil {
			return options, fmt.Errorf("the mosaic: %w", err)
		}
	}
	if in.Pattern != "" {
		pattern, err := importop.ParsePattern(in.Pattern)
		if err != nil {
			return options, err
		}
		options.Patterns = []importop.Pattern{pattern}
	}
	for _, text := range in.Gains {
		gains, err := importop.ParseGain(text)
		if err != nil {
			return options, err
		}
		options.Gains = append(options.Gains, gains...)
	}
	return options, nil
}

func (d *Daemon) addUploadRoute(api huma.API) {
	op := operation(http.MethodPost, "/api/shoots/{name}/frames", "upload-shoot", "Make a shoot of uploaded files")
	op.DefaultStatus = http.StatusCreated
	files := &huma.Schema{Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	form := &huma.Schema{Type: huma.TypeObject, Properties: map[string]*huma.Schema{"files": files}}
	route(api, op, d.upload)
	// This is described only now, since huma would read a body that it knew of into memory.
	api.OpenAPI().Paths[op.Path].Post.RequestBody = &huma.RequestBody{
		Required: true, Content: map[string]*huma.MediaType{"multipart/form-data": {Schema: form}},
	}
}

func (d *Daemon) upload(ctx context.Context, in *uploadRequest) (*station.UploadResult, error) {
	folder := d.station.Folder
	request, err := in.importRequest()
	if err != nil {
		return nil, ops.Invalid(err)
	}
	if err := folder.CheckFree(in.Name); err != nil {
		return nil, err
	}
	upload, err := folder.BeginUpload()
	if err != nil {
		return nil, err
	}
	defer upload.Close()
	if err := receive(in.request, upload); err != nil {
		return nil, err
	}
	result, err := limited(ctx, d, func() (*station.UploadResult, error) { return upload.Import(ctx, request) })
	if err != nil {
		return nil, err
	}
	result.Name, result.Dir = in.Name, folder.Path(station.Shoots, in.Name)
	return result, d.queue.Between(func() error { return upload.Keep(in.Name) }, in.Name)
}

func receive(request *http.Request, upload *station.Upload) error {
	parts, err := request.MultipartReader()
	if err != nil {
		return ops.Invalid(err)
	}
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a body that was cut short gives a wrapped one
			return nil
		}
		if err == nil {
			err = upload.Add(part.FileName(), part)
		}
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			return errUploadTooLarge
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return ops.Invalid(errors.New("the upload was cut short, and nothing of it is kept"))
		}
		if err != nil {
			return err
		}
	}
}
