package tiff

import (
	"container/list"
	"sync"
)

const (
	cacheBytes     = 4 << 20
	maxCacheBlocks = 1024
)

// cacheCapacity is the number of blocks to keep: cacheBytes of them, but at least two rows of blocks,
// since a band can straddle two.
func cacheCapacity(g *grid) int {
	return max(2*g.across*g.planes, int(min(cacheBytes/g.decodedSize(0), maxCacheBlocks)))
}

// blockCache keeps the most recently used decoded blocks. A block that several goroutines want is decoded once.
type blockCache struct {
	capacity int
	mu       sync.Mutex
	blocks   map[int]*cachedBlock
	idle     list.List // of the blocks without users, least recently used first
}

type cachedBlock struct {
	index   int
	users   int
	idleAt  *list.Element
	decoded sync.Once
	data    []byte
	err     error
}

// acquire returns a block, which stays valid until it is released.
func (c *blockCache) acquire(index int, decode func(index int, buffer []byte) ([]byte, error)) *cachedBlock {
	block := c.reserve(index)
	block.decoded.Do(func() { block.data, block.err = decode(index, block.data) })
	return block
}

func (c *blockCache) reserve(index int) *cachedBlock {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.blocks == nil {
		c.blocks = map[int]*cachedBlock{}
	}
	block, ok := c.blocks[index]
	switch {
	case !ok:
		block = &cachedBlock{index: index, data: c.evict()}
		c.blocks[index] = block
	case block.users == 0:
		c.idle.Remove(block.idleAt)
	}
	block.users++
	return block
}

// evict makes room if the cache is full, and returns any memory that this frees.
func (c *blockCache) evict() []byte {
	if len(c.blocks) < c.capacity || c.idle.Len() == 0 {
		return nil
	}
	oldest := c.idle.Remove(c.idle.Front()).(*cachedBlock)
	delete(c.blocks, oldest.index)
	return oldest.data
}

func (c *blockCache) release(block *cachedBlock) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if block.users--; block.users == 0 {
		block.idleAt = c.idle.PushBack(block)
	}
}
