models:
  - name: markdown_plan
    description: The prices. One row per event and product on sale; only events that are on target have rows.
    columns: &plan_columns
      - &event_id {name: event_id, data_type: string, description: The event.}
      - &product_id {name: product_id, data_type: string, description: The product.}
      - {name: product_name, data_type: string, description: "Its name, if the input gives one."}
      - &product_group {name: product_group, data_type: string, description: "The group; `all` if none is given."}
      - {name: style_id, data_type: string, description: "Its style, whose sizes share one depth."}
      - {name: full_price, data_type: double, description: The price with no markdown.}
      - {name: current_price, data_type: double, description: The price in force on the eve of the event.}
      - {name: unit_cost, data_type: double, description: What one unit cost the retailer.}
      - {name: stock_units, data_type: double, description: Units on hand now.}
      - &cover {name: cover, data_type: double, description: Weeks of stock at the recent rate of sale (of its style); infinite if none sold.}
      - {name: ithax_depth, data_type: double, description: "The depth that Ithax chose, before optimisation."}
      - {name: ithax_price, data_type: double, description: The price at that depth.}
      - {name: ithax_held_by, data_type: string, description: The rules that kept it from the depth of its cover band.}
      - {name: depth, data_type: double, description: "The discount to show, from the event's ladder. 0.3 is 30% off."}
      - {name: price, data_type: double, description: The price to charge.}
      - {name: prior_price, data_type: double, description: The lowest shelf price in the 30 days before the reduction.}
      - {name: prior_price_depth, data_type: double, description: The discount against that price; 0 or less if there is none.}
      - name: arm
        data_type: string
        description: "Who set the depth: `optimized`, `holdout`, `supply_side` (no model applies), `inclusion`, `override` or `exploration`."
      - {name: held_by, data_type: string, description: "The rules that held its price; for an override, those that it breaks."}
      - {name: expected_units, data_type: double, description: "Mean units over the whole event, capped by stock. Null with no model."}
      - {name: units_low, data_type: double, description: The low end of the 80% range of units.}
      - {name: units_high, data_type: double, description: Its high end.}
      - {name: expected_profit, data_type: double, description: "Expected units times the margin at this price, net of tax."}
      - {name: reason, data_type: string, description: "Why the product has this price, in a sentence."}
      - &start_date {name: start_date, data_type: date, description: The run's first day.}

  - name: published_plans
    description: Each event's latest run, as it was published. One row per event and product on sale.
    columns: *plan_columns

  - name: event_summary
    description: One row per event, with its targets beside what the plan's rows achieve.
    columns:
      - *event_id
      - *start_date
      - {name: weeks, data_type: integer, description: Its length.}
      - {name: objective, data_type: string, description: What the optimiser maximises.}
      - {name: keep_stock_depth, data_type: boolean, description: Whether the final plan is held on the depth target.}
      - {name: status, data_type: string, description: "`on_target`, `unreachable` or `past`."}
      - {name: message, data_type: string, description: "What can be reached if the targets cannot, and what the demand model lacks."}
      - &count_products {name: count_products, data_type: bigint, description: Products on sale.}
      - &stock_value_target {name: stock_value_target, data_type: double, description: "The stock value asked for, in money, less any manual share."}
      - &stock_value {name: stock_value, data_type: double, description: The stock's value at full price (equation 2).}
      - &stock_depth_target {name: stock_depth_target, data_type: double, description: The stock depth asked for.}
      - {name: ithax_stock_depth, data_type: double, description: The stock depth at Ithax's prices.}
      - &stock_depth {name: stock_depth, data_type: double, description: "The discount, weighted by stock value (equation 3)."}
      - {name: f1, data_type: double, description: The relative error in stock value (equation 5).}
      - {name: f2, data_type: double, description: The final plan's absolute error in stock depth (equation 6).}
      - {name: iterations, data_type: integer, description: Iterations of the published search.}
      - &method {name: method, data_type: string, description: "The search that gave the result: `published`, `direct` or `exact`."}
      - {name: expected_discount, data_type: double, description: The discount expected to be given away; what `markdown_budget` caps.}
      - {name: detectable_uplift, data_type: double, description: "The smallest uplift in profit that its holdout detects, at 5% significance and 80% power. Null if none."}
      - {name: manual_stock_value, data_type: double, description: The part of the stock value target that `manual_share` leaves to the team.}
      - {name: override_cost, data_type: double, description: The profit that optimising the overridden products too would add.}
      - {name: expected_cash, data_type: double, description: "For `recovery`, the cash expected up to the exit dates, with salvage."}
      - {name: exit_sell_through, data_type: double, description: "For `recovery`, the share of stock expected to sell by then."}
      - {name: horizon_wape, data_type: double, description: The mean of `horizon_scores.wape` over the event's weeks.}
      - {name: is_permanent, data_type: boolean, description: Whether its prices stay until the stock or the product is gone.}
      - {name: is_overshot, data_type: boolean, description: Whether markdowns that earlier runs left in place take it past a target.}

  - name: price_calendar
    description: What each product costs on each day, past and published. One row per product and span of days; spans never overlap.
    columns:
      - *product_id
      - {name: location_id, data_type: string, description: Null; a product has one price in all locations.}
      - {name: from_date, data_type: date, description: The span's first day.}
      - {name: to_date, data_type: date, description: Its last day. Null if it has no end.}
      - {name: price, data_type: double, description: The shelf price.}
      - {name: full_price, data_type: double, description: The regular price. Never one that an event has struck through.}
      - {name: source, data_type: string, description: "Where the price comes from: `sales`, `catalogue` or `event`."}
      - {name: event_id, data_type: string, description: "The published event that the product is in, if any."}

  - name: markdown_path
    description: For `objective = recovery`, one row per event, product and week up to its exit. Only the first step is a plan.
    columns:
      - *event_id
      - *product_id
      - {name: week, data_type: date, description: The week's first day.}
      - {name: depth, data_type: double, description: The discount that week. It never falls.}
      - {name: price, data_type: double, description: The price that week.}
      - {name: expected_units, data_type: double, description: "Mean units sold that week, before returns."}
      - {name: stock_left, data_type: double, description: Mean stock at its end.}
      - {name: expected_cash, data_type: double, description: "Sales net of tax and returns, with salvage in the last week."}
      - {name: is_last_week, data_type: boolean, description: Whether the product exits in this week.}

  - name: group_summary
    description: One row per event and group that is on sale or has a target.
    columns:
      - *event_id
      - *product_group
      - *count_products
      - *stock_value_target
      - *stock_value
      - *stock_depth_target
      - *stock_depth

  - name: demand_curves
    description: One row per event, product on sale and depth (0 and the ladder). Empty with no model.
    columns:
      - *event_id
      - *product_id
      - &depth {name: depth, data_type: double, description: The discount. 0.3 is 30% off.}
      - {name: expected_units, data_type: double, description: "Mean units in the event's first week, capped by stock."}

  - name: ithax_iterations
    description: One row per event and step of the search.
    columns:
      - *event_id
      - {name: iteration, data_type: integer, description: "The step, from 1."}
      - *method
      - *stock_value
      - *stock_depth

  - name: ithax_bands
    description: Ithax's final bands. One row per event and depth; prices set by request or held by a rule are not counted.
    columns:
      - *event_id
      - *depth
      - {name: min_cover, data_type: double, description: The lowest cover at this depth.}
      - {name: max_cover, data_type: double, description: The highest cover at this depth.}
      - *count_products
      - *stock_value

  - name: left_out_products
    description: One row per planned event and product that is not on sale in it.
    columns:
      - *event_id
      - *product_id
      - *product_group
      - *stock_value
      - *cover
      - {name: reason, data_type: string, description: "A code from docs/outputs.md, such as `excluded` or `not_needed`."}

  - name: input_problems
    description: One row per problem in the inputs. An error stops the build; a warning does not.
    columns:
      - {name: severity, data_type: string, description: "`error` or `warning`."}
      - {name: input, data_type: string, description: "The input table, such as `sales`."}
      - {name: row, quote: true, data_type: bigint, description: "The row as a spreadsheet numbers it, if one row is at fault."}
      - {name: column, quote: true, data_type: string, description: The column at fault.}
      - {name: value, data_type: string, description: The cell's content.}
      - {name: message, data_type: string, description: "The file, the place, the fault and the remedy."}

  - name: unreachable_events
    description: The events whose targets cannot be reached. Its test fails while it has rows.
    columns:
      - *event_id
      - {name: message, data_type: string, description: The range that can be reached.}

  - name: event_outlook
    description: What the products on sale are expected to do over the event. One row per event and scenario.
    columns:
      - *event_id
      - {name: scenario, data_type: string, description: "`plan`, `ithax` (no optimisation) or `no_markdown` (full price)."}
      - {name: expected_units, data_type: double, description: Units sold.}
      - {name: expected_revenue, data_type: double, description: "Units times price, net of tax."}
      - {name: expected_profit, data_type: double, description: Units times margin. Null if a cost is missing.}
      - {name: profit_low, data_type: double, description: The low end of profit's 80% range.}
      - {name: profit_high, data_type: double, description: Its high end.}
      - {name: sell_through, data_type: double, description: Units sold as a share of the stock on hand.}
