package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strings"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// The library allocates whatever sizes a file claims, and running out of memory cannot be recovered from. So the claims are checked first.

// checkFooter decodes the footer into nothing, which shows that its lists are as long as they say.
func checkFooter(data string) error {
	if len(data) < 12 || !strings.HasSuffix(data, "PAR1") {
		return errors.New("it is cut short or encrypted")
	}
	size := int(binary.LittleEndian.Uint32([]byte(data[len(data)-8:])))
	if size > len(data)-12 {
		return errors.New("its footer is longer than the file")
	}
	return thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes([]byte(data[len(data)-8-size : len(data)-8]))).Decode(&struct{}{})
}

// checkPages holds the pages together to the limits on size and cells, and each to the size that it states.
func checkPages(file *parquet.File, data string) error {
	raw := []byte(data)
	zstdReader, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return err
	}
	defer zstdReader.Close()
	size, values, paths := 0, 0, file.Schema().Columns()
	for _, group := range file.Metadata().RowGroups {
		for i, chunk := range group.Columns {
			leaf, _ := file.Schema().Lookup(paths[i]...)
			start := chunk.MetaData.DataPageOffset
			if at := chunk.MetaData.DictionaryPageOffset; at != 0 {
				start = at
			}
			for pages := raw[start : start+chunk.MetaData.TotalCompressedSize]; len(pages) > 0; {
				var h format.PageHeader
				reader := new(thrift.CompactProtocol).NewReaderFromBytes(pages)
				if err := thrift.NewDecoder(reader).Decode(&h); err != nil {
					return err
				}
				body := pages[reader.BytesRead():][:h.CompressedPageSize]
				pages = pages[reader.BytesRead()+len(body):]
				v2 := h.DataPageHeaderV2.V
				size += max(int(h.UncompressedPageSize), len(body)) + reader.BytesRead()
				values += int(max(h.DataPageHeader.V.NumValues, v2.NumValues, h.DictionaryPageHeader.V.NumValues/2, 0))
				if size > MaxFileSize || values > 2*maxCells {
					return errors.New("it unpacks past the limit of 1 GiB or 80 million cells")
				}
				levels := body[:v2.RepetitionLevelsByteLength+v2.DefinitionLevelsByteLength]
				content := body[len(levels):]
				if len(content) > 0 && (!v2.IsCompressed.Valid || v2.IsCompressed.V) {
					if content, err = unpack(chunk.MetaData.Codec, content, int(h.UncompressedPageSize), zstdReader); err != nil {
						return err
					}
				}
				if !countsFit(h, leaf, levels, content) {
					return errors.New("a page holds more values than it states")
				}
			}
		}
	}
	return nil
}

func unpack(codec format.CompressionCodec, packed []byte, stated int, zstdReader *zstd.Decoder) (content []byte, err error) {
	tooLarge := errors.New("a page unpacks past its stated size")
	var stream io.Reader
	switch codec {
	case format.Uncompressed:
		return packed, nil
	case format.Snappy:
		if size, _ := snappy.DecodedLen(packed); size > stated { // Decode reports a bad length
			return nil, tooLarge
		}
		return snappy.Decode(nil, packed)
	case format.Lz4Raw:
		content = make([]byte, min(stated, 256*len(packed)))
		size, err := lz4.UncompressBlock(packed, content)
		return content[:max(size, 0)], err
	case format.Gzip:
		stream, err = gzip.NewReader(bytes.NewReader(packed))
	case format.Brotli:
		stream = brotli.NewReader(bytes.NewReader(packed))
	case format.Zstd:
		stream, err = zstdReader, zstdReader.Reset(bytes.NewReader(packed))
	default:
		return nil, fmt.Errorf("its compression, %v, is not supported", codec)
	}
	if err != nil {
		return nil, err
	}
	content, err = io.ReadAll(io.LimitReader(stream, int64(stated)+1))
	if len(content) > stated {
		return nil, tooLarge
	}
	return content, err
}

// countsFit holds the counts within a page's encodings, each of which can claim 2^31 values in five bytes, to the count in its header.
func countsFit(h format.PageHeader, leaf parquet.LeafColumn, levels, content []byte) bool {
	const padding = 1 << 12 // writers fill up their last group of bits
	v1, v2 := h.DataPageHeader, h.DataPageHeaderV2.V
	most, fits := uint64(max(v1.V.NumValues, v2.NumValues, 0))+padding, true
	lengths := [2]int32{v2.RepetitionLevelsByteLength, v2.DefinitionLevelsByteLength}
	for i, deepest := range [2]int{leaf.MaxRepetitionLevel, leaf.MaxDefinitionLevel} {
		runs := levels[:lengths[i]]
		levels = levels[lengths[i]:]
		if v1.Valid && deepest > 0 {
			runs = content[4:][:binary.LittleEndian.Uint32(content)]
			content = content[4+len(runs):]
		}
		fits = fits && runsFit(runs, bits.Len(uint(deepest)), most)
	}
	switch encoding := max(v1.V.Encoding, v2.Encoding); {
	case len(content) == 0:
	case encoding == format.RLEDictionary, encoding == format.PlainDictionary: //nolint:staticcheck // writers still use it
		return fits && runsFit(content[1:], int(content[0]), most)
	case encoding == format.RLE:
		return fits && runsFit(content[4:], 1, most)
	case encoding == format.DeltaBinaryPacked, encoding == format.DeltaLengthByteArray, encoding == format.DeltaByteArray:
		var count uint64
		for range 3 { // after the sizes of a block and of its parts
			var size int
			count, size = binary.Uvarint(content)
			content = content[size:]
		}
		return fits && count <= most
	}
	return fits
}

// runsFit walks the hybrid of repeated and bit-packed runs, for values of the given width in bits.
func runsFit(runs []byte, width int, most uint64) bool {
	for len(runs) > 0 {
		header, size := binary.Uvarint(runs)
		count, skip := header>>1, uint64(width+7)/8
		if size <= 0 || count > most {
			return false
		}
		if header&1 == 1 {
			count, skip = 8*count, count*uint64(width)
		}
		if count > most {
			return false
		}
		most, runs = most-count, runs[min(uint64(size)+skip, uint64(len(runs))):]
	}
	return true
}
