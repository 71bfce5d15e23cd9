#include "read/transport/gzip.h"

#include "base/arena.h"

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_WINDOW = 16 + MAX_WBITS, /* adding 16 selects the gzip format instead of zlib's own */
    CHUNK_SIZE = 64 << 10
};

bool ec_is_gzip(ec_text bytes) {
    return ec_text_starts_any_case(bytes, "\x1F\x8B");
}

/* Calls inflate or deflate once. Removes what it consumed from *input, appends what it produced
 * to `output`, and returns zlib's status. */
static int process_chunk(z_stream *stream, int (*codec)(z_streamp, int), ec_text *input,
                         ec_buffer *output) {
    uInt offered = (uInt)EC_MIN(input->size, CHUNK_SIZE);
    stream->next_in = (const Bytef *)input->data;
    stream->avail_in = offered;
    stream->next_out = (Bytef *)ec_buffer_reserve(output, CHUNK_SIZE);
    stream->avail_out = CHUNK_SIZE;
    if (!stream->next_out) {
        return Z_MEM_ERROR;
    }
    int status = codec(stream, codec == deflate && offered == input->size ? Z_FINISH : Z_NO_FLUSH);
    *input = ec_text_after(*input, offered - stream->avail_in);
    output->size += CHUNK_SIZE - stream->avail_out;
    return status;
}

bool ec_gunzip(ec_text packed, ec_allowance *allowance, ec_buffer *plain, ec_error *error) {
    z_stream stream = {0};
    int status = inflateInit2(&stream, GZIP_WINDOW);
    bool ok = true;
    while (ok && status == Z_OK) {
        size_t before = plain->size;
        status = process_chunk(&stream, inflate, &packed, plain);
        ok = ec_allowance_spend(allowance, plain->size - before, error);
        while (status == Z_STREAM_END && packed.size > 0 && packed.data[0] == '\0') {
            packed = ec_text_after(packed, 1);
        }
        if (status == Z_STREAM_END && packed.size > 0) {
            status = inflateReset(&stream);
        }
    }
    if (ok && status == Z_MEM_ERROR) {
        ok = EC_OUT_OF_MEMORY(error);
    } else if (ok && status != Z_STREAM_END) {
        ok = EC_FAIL(error, EC_UNPARSABLE, "invalid-gzip",
                     "The gzip data is damaged (%s). Compress the file again, and with curl "
                     "send it by --data-binary.",
                     stream.msg ? stream.msg : "it ends early");
    }
    inflateEnd(&stream);
    return ok;
}

bool ec_gzip(ec_text plain, ec_buffer *packed, ec_error *error) {
    z_stream stream = {0};
    int status =
        deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY);
    while (status == Z_OK) {
        status = process_chunk(&stream, deflate, &plain, packed);
    }
    deflateEnd(&stream);
    return status == Z_STREAM_END || EC_OUT_OF_MEMORY(error);
}
