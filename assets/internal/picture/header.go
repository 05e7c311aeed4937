package picture

import (
	"bytes"
	"encoding/binary"
)

func exifOf(format string, data []byte) exif {
	const mark = "Exif\x00\x00"
	switch format {
	case "TIFF":
		return data
	case "WebP":
		return bytes.TrimPrefix(riffChunk(data[12:], "EXIF"), []byte(mark))
	case "PNG":
		return bytes.TrimPrefix(pngChunk(data, "eXIf"), []byte(mark))
	case "JPEG":
		const application1, startOfScan = 0xe1, 0xda
		for rest := data[2:]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan; {
			end := min(2+int(binary.BigEndian.Uint16(rest[2:])), len(rest))
			if rest[1] == 0xff { // padding
				end = 1
			} else if rest[1] == application1 && end >= 4 && bytes.HasPrefix(rest[4:end], []byte(mark)) {
				return rest[4+len(mark) : end]
			}
			rest = rest[end:]
		}
	}
	return nil
}

func pngChunk(data []byte, name string) []byte {
	for rest := data[min(8, len(data)):]; len(rest) >= 8; {
		end := min(8+int64(binary.BigEndian.Uint32(rest)), int64(len(rest)))
		if string(rest[4:8]) == name {
			return rest[8:end]
		}
		rest = rest[min(end+4, int64(len(rest))):]
	}
	return nil
}

func riffChunk(chunks []byte, name string) []byte {
	for len(chunks) >= 8 {
		end := min(8+int64(binary.LittleEndian.Uint32(chunks[4:])), int64(len(chunks)))
		if string(chunks[:4]) == name {
			return chunks[8:end]
		}
		chunks = chunks[min(end+end%2, int64(len(chunks))):]
	}
	return nil
}

// declaredSize reads the size in the formats whose decoders refuse a huge one in words of their own, or read much to find it.
func declaredSize(data []byte) (width, height int, ok bool) {
	switch Format(data) {
	case "PNG":
		if header := pngChunk(data, "IHDR"); len(header) >= 8 {
			width, height = int(binary.BigEndian.Uint32(header)), int(binary.BigEndian.Uint32(header[4:]))
		}
	case "TIFF":
		width, height = exif(data).number(tagWidth), exif(data).number(tagHeight)
	case "WebP":
		if header := riffChunk(data[12:], "VP8X"); len(header) >= 10 {
			width, height = 1+uint24(header[4:]), 1+uint24(header[7:])
		}
	}
	return width, height, width > 0 && height > 0
}

func uint24(b []byte) int { return int(b[0]) | int(b[1])<<8 | int(b[2])<<16 }
