with unpriced as (
    select count(count_weeks) > 0 and count(depth_variation) = 0 as is_unpriced
    from {{ ref('int_sellthrough__product_history') }}
)

-- Too little is less than min_observations weeks at 10 points from each product's own usual depth.
select
    {{ problem('warning', 'sales', 'selling_price', 'product_group',
        "'This group has too little price variation to learn its response from, so its curves lean on other groups. '
        || 'Run it at several depths to learn more.'", 'null') }}
from {{ ref('int_sellthrough__product_history') }}
where not (select unpriced.is_unpriced from unpriced)
group by product_group
having count(count_weeks) > 0 and coalesce(sum(depth_variation), 0) < {{ enough_observations() }} * 0.01

union all

select
    {{ problem('warning', 'sales', 'selling_price', 'null',
        "'The sales have no price column, so past markdowns are not seen. Add selling_price or revenue, or map the '
        || 'column that holds one in the var column_names.'", 'null') }}
from unpriced
where is_unpriced and not exists (select 1 from {{ ref('stg_sellthrough__prices') }})
