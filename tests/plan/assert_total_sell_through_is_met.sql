select * from {{ ref('sell_through_targets') }}
where expected_sell_through < total_sell_through - 0.001 and not is_out_of_reach
