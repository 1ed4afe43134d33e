package daemon

import (
	"bytes"
	"context"
	"image"
	"image/jpeg"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/raster"
)

type renameRequest struct {
	Name string `path:"name"`
	Body struct {
		Name string `json:"name"`
	}
}

type notesRequest struct {
	Name string `path:"name"`
	Body struct {
		Notes string `json:"notes" maxLength:"10000"`
	}
}

type plateRequest struct {
	Name string `path:"name"`
	Body struct {
		Region raster.Region `json:"region"`
	}
}

type binRequest struct {
	ID string `path:"id"`
}

// changeRoute registers a change of the data folder, whose reply is empty.
func changeRoute[In any](api huma.API, op huma.Operation, change func(*In) error) {
	huma.Register(api, op, func(_ context.Context, in *In) (*nothing, error) { return nil, asHTTP(change(in)) })
}

func (d *Daemon) addLibraryRoutes(api huma.API) {
	folder := d.station.Folder
	thumbnail := operation(http.MethodGet, "/api/library/{name}/thumbnail", "thumbnail", "A small picture of a shoot or an image")
	huma.Register(api, returning(thumbnail, "image/jpeg"), d.thumbnail)
	changeRoute(api, operation(http.MethodPost, "/api/library/{name}/rename", "rename", "Rename a shoot and its image"),
		func(in *renameRequest) error {
			return d.queue.Between(func() error { return folder.Rename(in.Name, in.Body.Name) }, in.Name, in.Body.Name)
		})
	route(api, operation(http.MethodDelete, "/api/library/{name}", "delete", "Move a shoot and its image into the bin"),
		func(_ context.Context, in *named) (entry station.Deleted, err error) {
			err = d.queue.Between(func() error {
				entry, err = folder.Delete(in.Name)
				return err
			}, in.Name)
			return entry, err
		})
	changeRoute(api, operation(http.MethodPut, "/api/shoots/{name}/notes", "set-notes", "Replace a shoot's notes"),
		func(in *notesRequest) error {
			return d.queue.Between(func() error { return folder.SetNotes(in.Name, in.Body.Notes) }, in.Name)
		})
	changeRoute(api, operation(http.MethodPut, "/api/shoots/{name}/plate", "set-plate", "Correct a shoot's white plate, not its image"),
		func(in *plateRequest) error {
			return d.queue.Between(func() error { return folder.SetPlate(in.Name, in.Body.Region) }, in.Name)
		})
	route(api, operation(http.MethodGet, "/api/bin", "list-bin", "What can be restored"),
		func(context.Context, *nothing) ([]station.Deleted, error) { return folder.ListBin(), nil })
	changeRoute(api, operation(http.MethodPost, "/api/bin/{id}/restore", "restore", "Bring something back from the bin"),
		func(in *binRequest) error { return d.withDeleted(in.ID, folder.Restore) })
	changeRoute(api, operation(http.MethodDelete, "/api/bin/{id}", "erase", "Delete something in the bin for good"),
		func(in *binRequest) error { return d.withDeleted(in.ID, folder.Erase) })
}

func (d *Daemon) withDeleted(id string, change func(station.Deleted) error) error {
	entry, err := d.station.Folder.FindDeleted(id)
	if err != nil {
		return err
	}
	return d.queue.Between(func() error { return change(entry) }, entry.Name)
}

func (d *Daemon) thumbnail(ctx context.Context, in *named) (*pictureReply, error) {
	small, err := limited(ctx, d, func() (image.Image, error) { return d.station.Folder.Thumbnail(ctx, in.Name) })
	if err != nil {
		return nil, asHTTP(err)
	}
	var buffer bytes.Buffer
	err = jpeg.Encode(&buffer, small, nil)
	return &pictureReply{ContentType: "image/jpeg", Body: buffer.Bytes()}, asHTTP(err)
}
