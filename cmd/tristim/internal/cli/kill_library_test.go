//go:build unix

package cli

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/internal/expect"
)

var libraryKills = flag.Int("kills", 20, "how often to kill the daemon among uploads and deletions")

// librarian uploads, renames, deletes, restores and erases shoots, and knows what the daemon has acknowledged.
// A shoot's name is its number, and then an "x" after each odd renaming. Every file of it holds that number.
type librarian struct {
	t      *testing.T
	folder station.Folder
	random *rand.Rand
	url    string
	// places holds each shoot's name, with "bin/" in front while it is there.
	places map[int]string
	// pending is the shoot of a request that got no reply, and pendingPlace is where that would have put it.
	pending      int
	pendingPlace string
	// developed holds the shoots that have been given an image and regions.
	developed map[int]bool
	uploads   int
	changes   int
}

var uploadedFiles = []string{"r.pgm", "g.pgm", "b.pgm"}

// erased is the place of a shoot that was deleted for good.
const erased = ""

// contentsOf is a picture in which every pixel has the number.
func contentsOf(number int) string {
	return "P2 100 100 65535\n" + strings.Repeat(fmt.Sprintln(number), 100*100)
}

// call makes a change that puts a shoot in a place, and reports whether the daemon replied.
func (l *librarian) call(number int, place, method, path, mediaType string, body io.Reader) bool {
	l.pending, l.pendingPlace = number, place
	request, _ := http.NewRequest(method, l.url+"/api/"+path, body) // the address is sound
	request.Header.Set("Content-Type", mediaType)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		reply, _ := io.ReadAll(response.Body)
		l.t.Errorf("%s %s: %s", method, path, reply)
		return false
	}
	l.settle()
	l.changes++
	return true
}

// settle notes that the pending change was made.
func (l *librarian) settle() {
	if l.pendingPlace == erased {
		delete(l.places, l.pending)
	} else {
		l.places[l.pending] = l.pendingPlace
	}
	l.pending = 0
}

func (l *librarian) upload() bool {
	l.uploads++
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	add := func(name, text string) {
		part, _ := form.CreateFormFile("files", name) // a buffer takes anything
		fmt.Fprint(part, text)
	}
	add("shoot.yaml", "version: 1\nframes: [{file: r.pgm, filter: R}, {file: g.pgm, filter: G}, {file: b.pgm, filter: B}]")
	for _, name := range uploadedFiles {
		add(name, contentsOf(l.uploads))
	}
	_ = form.Close()
	name := fmt.Sprint(l.uploads)
	if !l.call(l.uploads, name, http.MethodPost, "shoots/"+name+"/frames", form.FormDataContentType(), &body) {
		return false
	}
	l.develop(l.uploads, l.folder.Path(station.Images, name))
	return true
}

// imageSuffixes end the names of the files that must stay with a shoot.
var imageSuffixes = []string{".tif", ".preview.png", ".regions.json"}

// develop gives a new shoot an image and regions, so that a kill can part them from it.
func (l *librarian) develop(number int, image string) {
	for _, suffix := range imageSuffixes {
		expect.NoError(l.t, os.WriteFile(image+suffix, []byte(contentsOf(number)), 0o666))
	}
	l.developed[number] = true
}

// step makes one change, mostly to one of the last few shoots.
func (l *librarian) step() bool {
	const recent, uploadEvery, eraseEvery = 8, 12, 20
	number := l.uploads - l.random.IntN(recent)
	place, known := l.places[number]
	if !known || l.random.IntN(uploadEvery) == 0 {
		return l.upload()
	}
	if name, binned := strings.CutPrefix(place, "bin/"); binned {
		for _, entry := range l.folder.ListBin() {
			if entry.Name != name {
				continue
			}
			if l.random.IntN(eraseEvery) == 0 {
				return l.call(number, erased, http.MethodDelete, "bin/"+entry.ID, "", nil)
			}
			return l.call(number, name, http.MethodPost, "bin/"+entry.ID+"/restore", "", nil)
		}
	}
	if l.random.IntN(2) == 0 {
		return l.call(number, "bin/"+place, http.MethodDelete, "library/"+place, "", nil)
	}
	name, wasRenamed := strings.CutSuffix(place, "x")
	if !wasRenamed {
		name += "x"
	}
	body := strings.NewReader(`{"name": "` + name + `"}`)
	return l.call(number, name, http.MethodPost, "library/"+place+"/rename", "application/json", body)
}

// stored is where a shoot lies, and its image without the extension.
type stored struct{ shoot, image string }

// survey finds the shoots in the folder and in its bin, by their places.
func (l *librarian) survey() map[string]stored {
	found := map[string]stored{}
	for _, name := range l.folder.List(station.Shoots, "") {
		found[name] = stored{shoot: l.folder.Path(station.Shoots, name), image: l.folder.Path(station.Images, name)}
	}
	bin := l.folder.ListBin()
	for _, entry := range bin {
		dir := l.folder.Path(station.Bin, entry.ID)
		found["bin/"+entry.Name] = stored{shoot: filepath.Join(dir, "shoot"), image: filepath.Join(dir, "image")}
	}
	inBin, _ := os.ReadDir(l.folder.Path(station.Bin, "")) // there is none before the first deletion
	expect.Equal(l.t, "leftovers in the bin", len(inBin)-len(bin), 0)
	leftovers, _ := filepath.Glob(l.folder.Path(station.Shoots, ".*"))
	expect.Equal(l.t, "leftovers of uploads", len(leftovers), 0)
	return found
}

// check finds every shoot whole, with its image and regions, and in the one place where it should be.
func (l *librarian) check() {
	found := l.survey()
	_, arrived := found[l.pendingPlace]
	_, stayed := found[l.places[l.pending]]
	if l.pending != 0 && (arrived || l.pendingPlace == erased && !stayed) {
		l.settle()
	}
	expect.Equal(l.t, "shoots", len(found), len(l.places))
	for number, place := range l.places {
		at, ok := found[place]
		if !ok {
			l.t.Fatalf("%s is lost", place)
		}
		if !l.developed[number] { // its upload was kept, but not acknowledged
			l.develop(number, at.image)
		}
		var files []string
		for _, suffix := range imageSuffixes {
			files = append(files, at.image+suffix)
		}
		for _, name := range uploadedFiles {
			files = append(files, filepath.Join(at.shoot, name))
		}
		for _, path := range files {
			if data, err := os.ReadFile(path); err != nil || string(data) != contentsOf(number) {
				l.t.Fatalf("%s of %s is damaged: %v", path, place, err)
			}
		}
	}
}

func TestKillsAmongUploadsAndDeletionsLoseNothing(t *testing.T) {
	const killsInAFolder = 50 // so that checking it stays quick
	random := rand.New(rand.NewPCG(7, 8))
	var changes, cutMoves int
	for done := 0; done < *libraryKills; done += killsInAFolder {
		l := &librarian{t: t, folder: station.Folder(t.TempDir()), random: random, places: map[int]string{}, developed: map[int]bool{}}
		for range min(killsInAFolder, *libraryKills-done) {
			process, _ := startDaemon(t, l.folder)
			l.check()
			var announcement struct{ URL string }
			text, err := os.ReadFile(filepath.Join(string(l.folder), "daemon.json"))
			expect.NoError(t, err)
			expect.NoError(t, json.Unmarshal(text, &announcement))
			l.url = announcement.URL
			expect.Equal(t, "the daemon works", l.step(), true)
			time.AfterFunc(time.Duration(random.IntN(80_000))*time.Microsecond, func() { _ = process.Process.Kill() })
			for alive := true; alive; {
				alive = l.step()
			}
			expect.Error(t, process.Wait(), "killed")
			if _, err := os.Stat(filepath.Join(string(l.folder), "moving.json")); err == nil {
				cutMoves++
			}
		}
		process, _ := startDaemon(t, l.folder)
		l.check()
		expect.NoError(t, process.Process.Signal(syscall.SIGTERM))
		expect.NoError(t, process.Wait())
		changes += l.changes
	}
	t.Logf("%d kills, %d of them in the middle of a move; %d acknowledged changes", *libraryKills, cutMoves, changes)
}
