package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/importop"
	"github.com/tristim/tristim/internal/atomicfile"
)

// Upload gathers the files of a new shoot out of sight, until it is whole. [Upload.Close] must follow.
type Upload struct {
	folder Folder
	dir    string
	names  []string
}

// BeginUpload makes a place for files to arrive in.
func (f Folder) BeginUpload() (*Upload, error) {
	dir, err := os.MkdirTemp(f.Path(Shoots, ""), ".upload")
	if err != nil {
		return nil, err
	}
	u := &Upload{folder: f, dir: dir}
	if err := os.Mkdir(u.path(""), 0o777); err != nil {
		return nil, errors.Join(err, u.Close())
	}
	return u, nil
}

func (u *Upload) path(name string) string { return filepath.Join(u.dir, "files", name) }

func (u *Upload) shootDir() string { return filepath.Join(u.dir, "shoot") }

// Add stores one file as it is read.
func (u *Upload) Add(name string, contents io.Reader) error {
	const mostFiles, longestFileName = 1000, 200
	isPlainName := filepath.IsLocal(name) && !strings.ContainsAny(name, `/\`) && !strings.HasPrefix(name, ".")
	switch {
	case !isPlainName || len(name) > longestFileName:
		return ops.Invalid(fmt.Errorf("%.120q cannot be a file's name", name))
	case slices.ContainsFunc(u.names, func(other string) bool { return strings.EqualFold(other, name) }):
		return ops.Invalid(fmt.Errorf("two files are named %s", name))
	case len(u.names) == mostFiles:
		return ops.Invalid(fmt.Errorf("an upload is limited to %d files", mostFiles))
	}
	u.names = append(u.names, name)
	return atomicfile.Create(u.path(name), func(file *os.File) error {
		_, err := io.Copy(file, contents)
		return err
	})
}

// UploadResult describes the shoot that was made of an upload.
type UploadResult struct {
	ShootResult
	Concluded []importop.Frame `json:"concluded,omitempty" doc:"what each picture was taken for, unless a shoot.yaml said"`
	Skipped   []string         `json:"skipped,omitempty" doc:"the files that were not used, and why"`
}

// Import makes a shoot of the files. The request names its spectra as they were uploaded.
// If one file is a manifest, they are a shoot already, and the request must be empty.
func (u *Upload) Import(ctx context.Context, request importop.Request) (*UploadResult, error) {
	if len(u.names) == 0 {
		return nil, ops.Invalid(errors.New("the upload holds no files"))
	}
	result, err := u.makeShoot(ctx, request)
	if err != nil {
		return nil, ops.Invalid(errors.New(u.shorten(err.Error())))
	}
	for i, frame := range result.Concluded {
		result.Concluded[i].Path = u.shorten(frame.Path)
	}
	for i, skipped := range result.Skipped {
		result.Skipped[i] = u.shorten(skipped)
	}
	for i, warning := range result.WarningDetails {
		result.WarningDetails[i].Text = u.shorten(warning.Text)
	}
	result.Warnings = result.WarningDetails.Texts()
	return result, nil
}

// shorten names files as the user knows them.
func (u *Upload) shorten(text string) string {
	const separator = string(filepath.Separator)
	return strings.NewReplacer(u.path("")+separator, "", u.shootDir()+separator, "", u.path(""), "the upload").Replace(text)
}

func (u *Upload) makeShoot(ctx context.Context, request importop.Request) (*UploadResult, error) {
	if slices.Contains(u.names, capture.ManifestName) {
		if !reflect.ValueOf(request).IsZero() {
			return nil, fmt.Errorf("%s describes the shoot already: leave it out, or give no other options", capture.ManifestName)
		}
		if err := os.Rename(u.path(""), u.shootDir()); err != nil {
			return nil, err
		}
		return u.checkShoot()
	}
	imported, err := u.importFrames(ctx, request)
	if err != nil {
		return nil, err
	}
	result, err := u.checkShoot()
	if err != nil {
		return nil, err
	}
	result.Concluded, result.Skipped = imported.Frames, imported.Skipped
	result.Warn(imported.WarningDetails...)
	return result, nil
}

// checkShoot refuses a shoot that lacks a file, or has a frame that is no picture.
func (u *Upload) checkShoot() (*UploadResult, error) {
	shoot, err := capture.Open(u.shootDir())
	if err != nil {
		return nil, err
	}
	for _, name := range shoot.Files() {
		if !filepath.IsLocal(name) || !ops.Exists(shoot.Path(name)) {
			return nil, fmt.Errorf("%s names %s, which is not in the upload", capture.ManifestName, name)
		}
	}
	for _, frame := range shoot.Frames {
		file, err := openFrame(shoot, frame)
		if err != nil {
			return nil, err
		}
		_ = file.Close() // it was only read
	}
	return &UploadResult{ShootResult: *DescribeShoot(shoot)}, nil
}

func (u *Upload) importFrames(ctx context.Context, request importop.Request) (*importop.Result, error) {
	spectra := []*string{&request.PlateSpectrum}
	if request.PlateReflectance.File() != "" {
		spectra = append(spectra, (*string)(&request.PlateReflectance))
	}
	for i := range request.References {
		spectra = append(spectra, &request.References[i])
	}
	for _, name := range spectra {
		if *name == "" {
			continue
		}
		if !slices.Contains(u.names, *name) {
			return nil, fmt.Errorf("%s is not in the upload", *name)
		}
		*name = u.path(*name)
	}
	request.Paths = []string{u.path("")}
	request.Output = u.shootDir()
	request.Link = true
	return importop.Run(ctx, request)
}

// Keep gives the imported shoot a name that is free, and so puts it among the others.
func (u *Upload) Keep(name string) error {
	if err := u.folder.CheckFree(name); err != nil {
		return err
	}
	return atomicfile.Rename(u.shootDir(), u.folder.Path(Shoots, name))
}

// Close deletes all that was not kept.
func (u *Upload) Close() error { return os.RemoveAll(u.dir) }
