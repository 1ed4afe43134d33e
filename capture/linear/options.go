package linear

import "github.com/tristim/tristim/capture/camera"

// Options say which faults of the camera are undone. The zero value undoes those that the shoot itself shows.
type Options struct {
	// KeepFocus leaves each filter as sharp as it is, in place of matching them to the softest.
	KeepFocus bool
	// PlainGeometry aligns by shift, scale and rotation alone.
	PlainGeometry bool
	// Lens, if not nil, is what an earlier shoot showed. This one then only has to correct it.
	Lens *Lens
	// Camera, if not nil, has its response curve and glare undone, in lights and flats alike. See [Characterise].
	Camera *camera.Camera
}
