package specfile

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestDamagedTablesKeepThePromises drops, repeats and swaps whole cells, which the fuzzer's bytes seldom do.
func TestDamagedTablesKeepThePromises(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 1))
	cell := regexp.MustCompile(`[^,;\t\n ]+|[,;\t\n ]`)
	examples := slices.Concat(tables, layouts, badLayouts, instrumentFiles)
	for range 3000 {
		parts := cell.FindAllString(pick(random, examples...).text, -1)
		others := cell.FindAllString(pick(random, examples...).text, -1)
		for range 1 + random.IntN(4) {
			at := random.IntN(len(parts))
			parts[at] = pick(random, "", "\n", parts[at]+parts[at], pick(random, parts...), pick(random, others...))
		}
		checkPromises(t, []byte(strings.Join(parts, "")))
	}
}
