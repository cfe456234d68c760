package parts

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/simulation/engine"
)

const (
	longestLabel = 1 << 12
	window       = 1 << 16
)

// Index locates the records in some part files. It is safe for concurrent use.
type Index struct {
	// Shards lists the values of --shard that wrote some record.
	Shards []string
	copies map[Key][]location

	mu      sync.Mutex
	damaged []string
}

type location struct {
	path         string
	offset, size int64
	checksum     uint32
}

// Scan reads the labels of every record. A record of another origin is an error.
func Scan(paths []string, origin Origin) (*Index, error) {
	x := &Index{copies: map[Key][]location{}}
	for _, path := range paths {
		if err := x.scanFile(path, origin); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return x, nil
}

func (x *Index) scanFile(path string, origin Origin) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	for offset := int64(0); offset < info.Size(); {
		l, at, ok := readLabel(f, offset, info.Size())
		if !ok {
			x.noteDamage(path)
			offset = nextMark(f, offset+1, info.Size())
			continue
		}
		if err := l.check(path, origin); err != nil {
			return err
		}
		at.path, offset = path, at.offset+at.size
		x.copies[l.Key] = append(x.copies[l.Key], at)
		if l.Shard != "" && !slices.Contains(x.Shards, l.Shard) {
			x.Shards = append(x.Shards, l.Shard)
		}
	}
	return nil
}

func (l label) check(path string, origin Origin) error {
	switch pos := diag.At(path, 0); {
	case l.InputsHash != origin.InputsHash || l.Trace != origin.Trace:
		return diag.Errorf(pos, "this part comes from other inputs (%s, --trace %d); move it out of the folder", l.InputsHash, l.Trace)
	case l.ProgramVersion != origin.ProgramVersion:
		return diag.Errorf(pos, "this part comes from program version %s, not %s; move it out of the folder", l.ProgramVersion, origin.ProgramVersion)
	}
	return nil
}

func readLabel(f *os.File, offset, fileSize int64) (l label, body location, ok bool) {
	header := make([]byte, headerSize)
	if _, err := f.ReadAt(header, offset); err != nil || string(header[:sizesAt]) != mark {
		return l, body, false
	}
	name := make([]byte, min(binary.LittleEndian.Uint32(header[sizesAt:]), longestLabel))
	body = location{
		offset: offset + int64(headerSize+len(name)), size: int64(binary.LittleEndian.Uint64(header[sizesAt+4:])),
		checksum: binary.LittleEndian.Uint32(header[sizesAt+12:]),
	}
	_, err := f.ReadAt(name, offset+int64(headerSize))
	ok = err == nil && labelChecksum(header, name) == binary.LittleEndian.Uint32(header[checksumAt:]) &&
		0 <= body.size && body.size <= fileSize-body.offset && json.Unmarshal(name, &l) == nil
	return l, body, ok
}

func nextMark(f *os.File, offset, fileSize int64) int64 {
	buffer := make([]byte, window)
	for ; offset < fileSize; offset += int64(window - len(mark)) {
		n, _ := f.ReadAt(buffer, offset) // what cannot be read holds no record
		if at := bytes.Index(buffer[:n], []byte(mark)); at >= 0 {
			return offset + int64(at)
		}
	}
	return fileSize
}

func (x *Index) noteDamage(path string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if !slices.Contains(x.damaged, path) {
		x.damaged = append(x.damaged, path)
	}
}

// Damaged lists the files in which a record has been found cut short or corrupt.
func (x *Index) Damaged() []string {
	x.mu.Lock()
	defer x.mu.Unlock()
	return slices.Sorted(slices.Values(x.damaged))
}

// body returns a sound copy of a block's bytes, or nil.
func (x *Index) body(key Key) []byte {
	for _, at := range x.copies[key] {
		if f, err := os.Open(at.path); err == nil {
			data := make([]byte, at.size)
			_, err = f.ReadAt(data, at.offset)
			if errors.Join(err, f.Close()) == nil && crc32.ChecksumIEEE(data) == at.checksum {
				return data
			}
		}
		x.noteDamage(at.path)
	}
	return nil
}

// Has reports whether a sound copy of a block is stored.
func (x *Index) Has(key Key) bool { return x.body(key) != nil }

// Load returns a stored block, or nil.
func (x *Index) Load(key Key) *engine.Block {
	var b engine.Block
	if data := x.body(key); data == nil || gob.NewDecoder(bytes.NewReader(data)).Decode(&b) != nil {
		return nil
	}
	return &b
}
