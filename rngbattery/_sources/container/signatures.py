"""Well-known files that hold more than numbers, and that no reader has claimed.

Each signature fixes 36 bits or more, so that random bytes are never refused.
"""

import re

_SIGNATURES = {
    "Save its pixels as raw bytes or as .npy": {
        "a BMP image": rb"BM.{4}\0{4}..\0\0[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
        "a PNG image": rb"\x89PNG\r?\n\x1a\r?\n",
        "a JPEG image": rb"\xff\xd8\xff(?:...(?:JFIF|Exif|ICC_|Adob|http)|\xdb\0[C\x84]\0)",
        "a GIF image": rb"GIF8[79]a",
        "a TIFF image": rb"II\*\0...[\0-\x03]|MM\0\*[\0-\x03]|II\+\0\x08\0|MM\0\+\0\x08",
        "a WebP image": rb"RIFF.{4}WEBP",
        "a Netpbm image": rb"P[1-6fF]\s+(?:#[^\n]*\n\s*)*\d+\s+\d+\s|P7\nWIDTH",
        "an icon image": rb"\0\0\x01\0[\x01-\x07]\0.{3}\0.\0.\0.{3}\0[\x16&6FVfv]\0\0\0",
        "a Photoshop image": rb"8BPS\0[\x01\x02]",
        "a JPEG 2000 image": rb"\0\0\0\x0cjP  ",
        "an SVG image": rb"(?:<\?xml.{,500})?<svg\s",
        "a FITS image or table": rb"SIMPLE  = {20,21}T",
    },
    "Save its samples as WAV or as raw binary": {
        "a WAV file": rb"R(?:IF[FX]|F64).{4}WAVE",
        "a FLAC audio file": rb"fLaC[\0\x80]\0\0\x22",
        "an AIFF audio file": rb"FORM.{4}AIF[FC]",
        "an Ogg audio or video file": rb"OggS\0\x02\0{8}",
        "an MP3 audio file": rb"ID3[\x02-\x04]\0[\0\x40\x80]\0|\xff...\0{9,32}(?:Xing|Info)",
        "an MP4 or HEIF video, audio or image file": rb"\0\0\0.ftyp",
        "an AVI video": rb"RIFF.{4}AVI ",
        "a Matroska or WebM video": rb"\x1a\x45\xdf\xa3.{1,40}(?:matroska|webm)",
    },
    "Save the numbers as CSV, .npy or raw binary": {
        "an OpenDocument file, such as .ods": rb"PK\x03\x04.{26}mimetype.{,40}opendocument",
        "an old Office file, such as .xls": rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        "a MATLAB 7.3 file, which is HDF5 (`save -v7` writes a readable one)": rb"MATLAB 7\.3",
        "a MATLAB file": rb"MATLAB \d\.\d MAT",
        "an Octave binary file": rb"Octave-1-[LB]",
        "an HDF5 file": rb"\x89HDF\r\n\x1a\n",
        "a netCDF file": rb"CDF[\x01\x02\x05].{4}\0\0\0[\0\x0a]",
        "a Parquet file": rb"PAR1\x15[\0\x04\x06]\x15",
        "an Arrow or Feather file": rb"ARROW1\0\0|FEA1\0\0\0\0",
        "an Avro file": rb"Obj\x01.{1,300}avro\.",
        "an SQLite database": rb"SQLite format 3\0",
        "an R data file": rb"(?:RD[XA][23]\n)?X\n\0\0\0[\x02\x03]\0",
        "a Stata file": rb"<stata_dta>",
        "an SPSS file": rb"\$FL[23]@\(#\)",
        "a ROOT file": rb"root\0[\0\x0f\x10]..\0\0\0",
        "a LabVIEW TDMS file": rb"TDSm.\0\0\0[\x68\x69]\x12\0\0",
        "a safetensors file": rb'.{4}\0{4}\{".{,2000}"(?:dtype|data_offsets)"',
        "a Python pickle": rb"\x80[\x04\x05]\x95...\0{5}"
        rb"|\x80[\x02\x03](?:[\]}]q\0[(X]|c[a-z_.]{5,40}\n\w+\nq\0)",
        "a PDF document": rb"%PDF-\d\.\d",
        "a rich text document": rb"\{\\rtf1",
        "a web page or an XML document": rb"(?:\xef\xbb\xbf)?\s*<(?i:\?xml|!doctype|html)",
        "a packet capture": rb"[\xd4\x4d][\xc3\x3c]\xb2\xa1\x02\0|\n\r\r\n.{4}\x4d\x3c\x2b\x1a",
    },
    "Unpack it, and test the file inside": {
        "an empty zip archive": rb"PK\x05\x06\0{12}",
        "a zip archive": rb"PK\x03\x04[\x0a-\x3f]\0..[\0\x08\x09\x0c\x0e\x5d\x63]\0",
        "a tar archive": rb".{257}ustar(?:\x0000|  \0)",
        "a 7z archive": rb"7z\xbc\xaf\x27\x1c\0",
        "a RAR archive": rb"Rar!\x1a\x07",
        "a zstd file": rb"\x28\xb5\x2f\xfd[\0\x04\x20\x24\x60\x64\x80\x84\xa0\xa4]",
        "an LZ4 file": rb"\x04\x22\x4d\x18[\x40-\x7d][\x40\x50\x60\x70]",
    },
    "To test what it prints, run it and pipe its output to `rngbattery run -`": {
        "a program": rb"\x7fELF[\x01\x02]{2}\x01|MZ.{62,600}PE\0\0|\xcf\xfa\xed\xfe[\x07\x0c]\0\0",
    },
}


def refusal_by_name(head: bytes) -> str | None:
    """What the file is and what to do with it, as the end of a sentence that names the file."""
    for advice, kinds in _SIGNATURES.items():
        for kind, signature in kinds.items():
            if re.match(signature, head, re.DOTALL):
                return f"is {kind}. {advice}. To test its bytes as they are, give --format u8."
    return None
