-- Sellthrough's input `sales`, from the staging models of Fivetran's dbt_shopify package (REST).
with variants as (
    select
        variant_id,
        source_relation,
        case
            when sku != '' and count(*) over (partition by sku) = 1 then sku
            else cast(variant_id as {{ dbt.type_string() }})
        end as sellthrough_id
    from {{ ref('stg_shopify__product_variant') }}
),

-- A line's own total_discount lacks its share of the order's discount codes.
discounts as (
    select
        order_line_id,
        source_relation,
        sum(amount) as amount
    from {{ ref('stg_shopify__discount_allocation') }}
    group by order_line_id, source_relation
)

select
    variants.sellthrough_id as product_id,
    cast(orders.created_timestamp as date) as week,
    lines.quantity as units_sold,
    lines.price - coalesce(discounts.amount, lines.total_discount, 0) / lines.quantity as selling_price,
    lines.price as shelf_price
from {{ ref('stg_shopify__order_line') }} as lines
inner join {{ ref('stg_shopify__order') }} as orders
    on lines.order_id = orders.order_id and lines.source_relation = orders.source_relation
inner join variants on lines.variant_id = variants.variant_id and lines.source_relation = variants.source_relation
left join discounts
    on lines.order_line_id = discounts.order_line_id and lines.source_relation = discounts.source_relation
where
    orders.cancelled_timestamp is null
    and coalesce(lower(orders.financial_status), '') not in ('voided', 'expired')
    and not coalesce(orders.is_test_order, false)
    and not coalesce(lines.is_gift_card, false)
    and lines.quantity > 0
