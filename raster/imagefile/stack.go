package imagefile

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/tristim/tristim/warn"
)

// SplitPage reads a name such as stack.tif#2, which gives a page from 1, unless a file has that very name.
// The page is 0 if none is given.
func SplitPage(name string) (path string, page int) {
	at := strings.LastIndexByte(name, '#')
	page, err := strconv.Atoi(name[at+1:])
	if at <= 0 || err != nil || page < 1 {
		return name, 0
	}
	if _, err := os.Lstat(name); err == nil {
		return name, 0
	}
	return name[:at], page
}

// OpenNamed opens the picture that a user names, as [SplitPage] reads it. Of a stack whose page
// is not given it opens the first, with a warning.
func OpenNamed(name string) (*File, warn.List, error) {
	path, page := SplitPage(name)
	file, err := Open(path)
	if err != nil {
		return nil, nil, err
	}
	pages := file.info.Pages
	switch {
	case page == 0 && pages > 1:
		warning := warn.Caution("stack", "%s is a stack of %d pages, of which only the first is used: name another as %[1]s#2", path, pages)
		return file, warn.List{warning}, nil
	case page <= 1:
		return file, nil, nil
	}
	_ = file.Close() // it was only read
	if page > pages {
		return nil, nil, readError(path, fmt.Errorf("there is no page %d: the pages are 1 to %d", page, pages))
	}
	file, err = OpenPage(path, page-1)
	return file, nil, err
}
