select
    cast(null as string) as product_id,
    cast(null as date) as from_date,
    cast(null as double) as price
where false
