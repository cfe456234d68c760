package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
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
	size, values := 0, 0
	for _, group := range file.Metadata().RowGroups {
		for _, chunk := range group.Columns {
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
				packed := body[v2.RepetitionLevelsByteLength+v2.DefinitionLevelsByteLength:]
				if len(packed) == 0 || v2.IsCompressed.Valid && !v2.IsCompressed.V {
					continue
				}
				if err := checkUnpacked(chunk.MetaData.Codec, packed, int(h.UncompressedPageSize), zstdReader); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func checkUnpacked(codec format.CompressionCodec, packed []byte, stated int, zstdReader *zstd.Decoder) (err error) {
	var stream io.Reader
	size := 0
	switch codec {
	case format.Uncompressed:
	case format.Snappy:
		size, err = snappy.DecodedLen(packed)
	case format.Lz4Raw:
		size, err = lz4.UncompressBlock(packed, make([]byte, min(stated, 256*len(packed))))
	case format.Gzip:
		stream, err = gzip.NewReader(strings.NewReader(string(packed)))
	case format.Brotli:
		stream = brotli.NewReader(strings.NewReader(string(packed)))
	case format.Zstd:
		stream, err = zstdReader, zstdReader.Reset(strings.NewReader(string(packed)))
	default:
		return fmt.Errorf("its compression, %v, is not supported", codec)
	}
	if err == nil && stream != nil {
		var n int64
		n, err = io.Copy(io.Discard, io.LimitReader(stream, int64(stated)+1))
		size = int(n)
	}
	if err == nil && size > stated {
		return errors.New("a page unpacks past its stated size")
	}
	return err
}
