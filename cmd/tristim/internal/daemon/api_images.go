package daemon

import (
	"bytes"
	"context"
	"errors"
	"image/png"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

type imageInfo struct {
	Width          int               `json:"width"`
	Height         int               `json:"height"`
	Metadata       xyzimage.Metadata `json:"metadata"`
	LuminanceScale []luminanceBand   `json:"luminance_scale" doc:"the legend of the false-colour view"`
}

type luminanceBand struct {
	Luminance float64 `json:"luminance"`
	Colour    string  `json:"colour"`
}

// ScaleQuery chooses the range of the false colours. It is exported because huma reads only such embedded types.
type ScaleQuery struct {
	Low    float64 `query:"low" doc:"the luminance where the false colours begin; by default they span ten stops about the white"`
	High   float64 `query:"high"`
	Linear bool    `query:"linear" doc:"equal differences between low and high, in place of equal ratios"`
}

func (q ScaleQuery) scale() preview.Scale {
	return preview.Scale{Low: q.Low, High: q.High, Linear: q.Linear}
}

type scaleRequest struct {
	Name string `path:"name"`
	ScaleQuery
}

type previewRequest struct {
	ScaleQuery
	Name    string  `path:"name"`
	Region  string  `query:"region" doc:"x,y,width,height; the whole image by default"`
	Side    int     `query:"side" default:"1400" minimum:"16" maximum:"4096"`
	Stops   float64 `query:"stops" minimum:"-20" maximum:"20"`
	View    string  `query:"view" default:"colour" enum:"colour,luminance"`
	Overlay string  `query:"overlay" doc:"clipped, or one of the status's gamuts"`
}

type pictureReply struct {
	ContentType string `header:"Content-Type"`
	Body        []byte
}

type probeRequest struct {
	Name   string `path:"name"`
	Region string `query:"region" required:"true" doc:"x,y or x,y,width,height"`
}

// probeReply is a reading with the doubts about its image.
type probeReply struct {
	probe.Reading
	warn.Log
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

func (d *Daemon) addImageRoutes(api huma.API) {
	folder := d.station.Folder
	route(api, operation(http.MethodGet, "/api/images", "list-images", "The developed images"),
		func(context.Context, *nothing) ([]string, error) { return folder.List(station.Images, ".tif"), nil })
	route(api, operation(http.MethodGet, "/api/images/{name}", "get-image", "An image's size and metadata"),
		func(_ context.Context, in *named) (imageInfo, error) {
			return withImage(folder, in.Name, describeImage)
		})
	route(api, operation(http.MethodGet, "/api/images/{name}/probe", "probe", "The colour of a point or a region"), d.probe)
	route(api, operation(http.MethodGet, "/api/images/{name}/spectrum", "spectrum", "The estimated reflectance of a region"), d.spectrum)
	route(api, operation(http.MethodGet, "/api/images/{name}/scale", "luminance-scale", "The legend of a false-colour view"),
		func(_ context.Context, in *scaleRequest) ([]luminanceBand, error) {
			return withImage(folder, in.Name, func(img *xyzimage.Image) ([]luminanceBand, error) {
				return legend(img, in.scale()), ops.Invalid(in.scale().Check())
			})
		})
	huma.Register(api, returning(operation(http.MethodGet, "/api/images/{name}/preview", "preview", "A PNG rendering"), "image/png"),
		func(ctx context.Context, in *previewRequest) (*pictureReply, error) {
			data, err := limited(ctx, d, func() ([]byte, error) { return d.preview(ctx, in) })
			return &pictureReply{ContentType: "image/png", Body: data}, asHTTP(err)
		})
	image := operation(http.MethodGet, "/api/images/{name}/download", "download-image", "The XYZ image's file")
	fileRoute(api, returning(image, "image/tiff"), folder.ImagePath)
	export := operation(http.MethodGet, "/api/exports/{name}", "download-export", "A file that a job wrote")
	fileRoute(api, returning(export, exportTypes()...), folder.ExportPath)
}

func withImage[T any](folder station.Folder, name string, use func(*xyzimage.Image) (T, error)) (result T, err error) {
	path, err := folder.ImagePath(name)
	if err != nil {
		return result, err
	}
	img, err := ops.OpenImage(path, nil)
	if err != nil {
		return result, err
	}
	defer img.Close()
	return use(img)
}

func describeImage(img *xyzimage.Image) (imageInfo, error) {
	shape := img.Shape()
	return imageInfo{Width: shape.Width, Height: shape.Height, Metadata: img.Metadata, LuminanceScale: legend(img, preview.Scale{})}, nil
}

func legend(img *xyzimage.Image, scale preview.Scale) (bands []luminanceBand) {
	for _, band := range scale.Bands(img.Metadata.White[1]) {
		bands = append(bands, luminanceBand{Luminance: band.Luminance, Colour: preview.Hex(band.Colour)})
	}
	return bands
}

func (d *Daemon) probe(ctx context.Context, in *probeRequest) (*probeReply, error) {
	return withImage(d.station.Folder, in.Name, func(img *xyzimage.Image) (*probeReply, error) {
		region, err := raster.ParseRegion(in.Region)
		if err == nil {
			err = region.Check(img.Shape().Width, img.Shape().Height)
		}
		if err != nil {
			return nil, ops.Invalid(err)
		}
		reading, err := probeop.ReadRegion(ctx, img, region, nil)
		if err != nil {
			return nil, err
		}
		return &probeReply{
			Reading:            *reading,
			Log:                warn.NewLog(img.AllWarnings()...),
			CalibrationVerdict: img.Metadata.Calibration.Verdict,
		}, nil
	})
}

func (d *Daemon) spectrum(ctx context.Context, in *probeRequest) (*probeop.Result, error) {
	direct, err := d.probe(ctx, in) // this refuses a bad region before the shoot is opened
	if err != nil {
		return nil, err
	}
	return limited(ctx, d, func() (*probeop.Result, error) { return d.station.Folder.Spectrum(ctx, in.Name, direct.Region) })
}

func (d *Daemon) preview(ctx context.Context, in *previewRequest) ([]byte, error) {
	region, err := optionalRegion(in.Region)
	if err != nil {
		return nil, err
	}
	view := preview.View{
		Region: region, Side: in.Side, Stops: in.Stops, Luminance: in.View == "luminance", Scale: in.scale(), Overlay: in.Overlay,
	}
	return withImage(d.station.Folder, in.Name, func(img *xyzimage.Image) ([]byte, error) {
		if err := view.Check(img.Shape()); err != nil {
			return nil, ops.Invalid(err)
		}
		rendering, err := preview.Render(ctx, img, view)
		if errors.Is(err, preview.ErrObserver) {
			return nil, ops.Invalid(err)
		}
		if err != nil {
			return nil, err
		}
		var buffer bytes.Buffer
		err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&buffer, rendering)
		return buffer.Bytes(), err
	})
}
