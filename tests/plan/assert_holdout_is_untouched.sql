select * from {{ ref('markdown_plan') }}
where arm != 'optimized' and (depth != ithax_depth or price != ithax_price)
