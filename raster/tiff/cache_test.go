package tiff

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestCacheDecodesASharedBlockOnce(t *testing.T) {
	cache := blockCache{capacity: 2}
	var decodes atomic.Int32
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			cache.release(cache.acquire(0, func(int, []byte) ([]byte, error) {
				decodes.Add(1)
				return []byte{1}, nil
			}))
		})
	}
	group.Wait()
	if decodes.Load() != 1 {
		t.Errorf("decoded %d times", decodes.Load())
	}
}

func TestCacheIsBoundedAndSparesBlocksInUse(t *testing.T) {
	cache := blockCache{capacity: 3}
	decode := func(index int, buffer []byte) ([]byte, error) { return append(buffer[:0], byte(index)), nil }
	held := cache.acquire(200, decode)
	for index := range 100 {
		block := cache.acquire(index, decode)
		if block.data[0] != byte(index) || held.data[0] != 200 || len(cache.blocks) > 3 {
			t.Fatalf("block %d holds %v, the held one %v, and %d are kept", index, block.data, held.data, len(cache.blocks))
		}
		cache.release(block)
	}
}
