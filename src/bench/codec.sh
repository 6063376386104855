# decoding and encoding against Mime4j and Angus Mail, in passes over the texts a second (target: 2x, and 1.5x to encode)
# ONLY=encodeM picks the benchmarks whose names begin so: these four take about three minutes.
jmh "CodecBenchmark.${ONLY:-}"
