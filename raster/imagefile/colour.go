package imagefile

import "fmt"

// Colour is what a file says its channels are.
type Colour int

// The kinds of channel. Samples are as stored, and m is [Info.MaxValue].
const (
	Other  Colour = iota // the file does not say, or they are none of the following
	Grey                 // one channel
	RGB                  // three channels
	CMYK                 // four amounts of ink, from 0 for none to m
	CIELab               // L* x m/100, then signed a* and b*, times 256 if of 16 bits; floats are unscaled
	ICCLab               // 2.55 L*, a* + 128 and b* + 128, all times 256 if of 16 bits
)

// String names the kind.
func (c Colour) String() string {
	switch c {
	case Grey:
		return "grey"
	case RGB:
		return "RGB"
	case CMYK:
		return "CMYK"
	case CIELab:
		return "L*a*b*"
	case ICCLab:
		return "ICC L*a*b*"
	}
	return "other"
}

// CheckLight refuses a picture whose samples do not rise with the light, as those of CMYK and L*a*b* do not.
func (f *File) CheckLight() error {
	if c := f.info.Colour; c == CMYK || c == CIELab || c == ICCLab {
		return readError(f.path, fmt.Errorf("it holds %v: save it as grey or RGB", c))
	}
	return nil
}

func greyOrRGB(channels int) Colour {
	switch channels {
	case 1:
		return Grey
	case 3:
		return RGB
	}
	return Other
}
