#include "sort/sink.h"

#include <string.h>

bool sink_open(Sink *sink, const Shape *shape, Attributes like, bool reformatted)
{
    Utility *utility = sink->utility;
    const StepDd *dd = utility_dd(utility, sink->dd);
    if (!dd)
        return false;
    if (shape->variable != (recfm_kind(like.recfm) == RECFM_V))
        like.recfm = (shape->variable ? RECFM_VB : RECFM_FB) | (like.recfm & RECFM_CONTROL);
    like.blksize = like.lrecl == shape->length ? like.blksize : 0;
    like.lrecl = (uint32_t)shape->length;
    Attributes attributes = dataset_attributes(dd->locations);
    output_like_input(&attributes, &like);
    sink->writer = utility_writer(utility, sink->dd, &attributes);
    sink->skip = shape->variable ? DESCRIPTOR_SIZE : 0;
    sink->limit = attributes_record_limit(&attributes);
    bool fixed = !shape->variable && recfm_kind(attributes.recfm) == RECFM_F;
    sink->pad_with_zeros = fixed && !reformatted && dd->locations->kind == LOCATION_STORED;
    if (fixed && attributes.lrecl != shape->length && dd->locations->kind != LOCATION_DUMMY)
        utility_problem(utility, 0, "ICE171I %s has LRECL=%u, so records of %zu bytes are %s",
                        sink->dd, attributes.lrecl, shape->length,
                        attributes.lrecl < shape->length ? "cut" : "padded");
    /* Only fixed records are cut to fit, and that has just been said. */
    sink->limit = fixed || dd->locations->kind == LOCATION_DUMMY ? sink->limit : SIZE_MAX;
    return sink->writer;
}

bool sink_put(Sink *sink, const uint8_t *record, size_t length)
{
    size_t skip = MIN(sink->skip, length);
    Record data = {record + skip, MIN(length - skip, sink->limit)};
    if (sink->pad_with_zeros && data.length < sink->limit) {
        sink->padded.length = 0;
        data.data = memcpy(buffer_fill(&sink->padded, 0, sink->limit), data.data, data.length);
        data.length = sink->limit;
    }
    return writer_put(sink->writer, data.data, data.length, &sink->utility->error) ||
           utility_fail(sink->utility, FAULT_DATA, sink->dd);
}

bool sink_close(Sink *sink, bool keep)
{
    RecordWriter *writer = sink->writer;
    sink->writer = NULL;
    buffer_free(&sink->padded);
    return writer ? utility_close_writer(sink->utility, sink->dd, writer, keep) : keep;
}
