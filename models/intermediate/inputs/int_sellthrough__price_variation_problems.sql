-- Too little is less than min_observations weeks at 10 points from each product's own usual depth.
select
    {{ problem('warning', 'sales', 'selling_price', 'product_group',
        "'This group has too little price variation to learn its response from, so its curves lean on other groups. '
        || 'Run it at several depths to learn more.'", 'null') }}
from {{ ref('int_sellthrough__product_history') }}
group by product_group
having count(count_weeks) > 0 and coalesce(sum(depth_variation), 0) < {{ enough_observations() }} * 0.01
