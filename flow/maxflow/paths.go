package maxflow

import (
	"container/heap"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// retreat drops the last arc of a path and returns the node that it left.
func retreat(net *residual.Network, path []int32) (int32, []int32) {
	last := len(path) - 1
	return net.Tail(path[last]), path[:last]
}

// augmentAndRetreat fills a path, then shortens it to its part before the first arc with less than least room.
func augmentAndRetreat(net *residual.Network, path []int32, least int64) (int32, []int32) {
	net.Augment(path)
	full := slices.IndexFunc(path, func(a int32) bool { return net.Room[a] < least })
	return retreat(net, path[:full+1])
}

// topBit returns the largest power of two that some arc has room for, or 0.
func topBit(net *residual.Network) int64 {
	var all int64
	for _, room := range net.Room {
		all |= room
	}
	return 1 << bits.Len64(uint64(all)) >> 1
}

// frontier hands out the nodes of a Dijkstra search, least key first.
type frontier []candidate

type candidate struct {
	key  int64
	node int32
}

func (f *frontier) add(node int32, key int64) { heap.Push(f, candidate{key, node}) }
func (f *frontier) take() candidate           { return heap.Pop(f).(candidate) }

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].key < (*f)[j].key }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(c any)         { *f = append(*f, c.(candidate)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
