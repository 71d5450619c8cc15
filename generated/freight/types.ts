export interface paths {
    "/tenders": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Tender a load
         * @description Offers a load to the carrier. A declined tender is an answer, not an error: read `status`.
         */
        post: operations["createTender"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/tenders/{tenderId}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a tender
         * @description Gives the current answer to a tender. Use it to learn what became of one that was queued.
         */
        get: operations["getTender"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/shipments": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List shipments
         * @description Lists your shipments, oldest first, a page at a time.
         */
        get: operations["listShipments"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/shipments/{shipmentId}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a shipment
         * @description Gives the current state of a shipment. Use it to catch up when you find a gap in its events.
         */
        get: operations["getShipment"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/shipments/{shipmentId}/commands": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Send a dispatch command
         * @description Starts, pauses or resumes a shipment. The truck acts when it is safe to: get the shipment to see the effect.
         */
        post: operations["sendCommand"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/trucks/{truckId}/telemetry": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get the latest telemetry
         * @description Gives the latest reading from a truck that hauls one of your shipments. Check `recordedAt` for its age.
         */
        get: operations["getTelemetry"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export interface webhooks {
    shipmentEvent: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * A shipment moved on
         * @description The carrier sends each event at least once, and not always in order.
         *
         *     - Ignore an `eventId` that you have already handled.
         *     - Ignore a `sequence` that is no higher than the one you hold for the shipment.
         *     - If `sequence` skips a number, get the shipment to catch up.
         */
        post: operations["shipmentEvent"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export interface components {
    schemas: {
        /** @description The carrier accepted a tender, and made this shipment. */
        AcceptedEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "accepted";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
            tenderId: components["schemas"]["TenderId"];
        };
        /** @description The carrier will haul the load, as this shipment. */
        AcceptedTender: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            status: "accepted";
            id: components["schemas"]["TenderId"];
            /** @description Your own number for the load. */
            reference: string;
            receivedAt: components["schemas"]["Timestamp"];
            shipmentId: components["schemas"]["ShipmentId"];
        };
        /**
         * @description Names a dispatch command.
         * @example cmd_7k2m9x4q
         */
        CommandId: string;
        /**
         * @description Shows that the carrier took a command.
         * @example {
         *       "id": "cmd_7k2m9x4q",
         *       "shipmentId": "shp_7k2m9x4q",
         *       "type": "START",
         *       "receivedAt": "2026-03-02T13:55:00Z"
         *     }
         */
        CommandReceipt: {
            id: components["schemas"]["CommandId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @enum {string} */
            type: "START" | "PAUSE" | "RESUME";
            receivedAt: components["schemas"]["Timestamp"];
        };
        /** @description The carrier will not haul the load. Offer it elsewhere. */
        DeclinedTender: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            status: "declined";
            id: components["schemas"]["TenderId"];
            /** @description Your own number for the load. */
            reference: string;
            receivedAt: components["schemas"]["Timestamp"];
            /**
             * @description Why the carrier said no.
             * @enum {string}
             */
            reason: "lane_not_served" | "no_capacity" | "hazmat_not_permitted";
        };
        /** @description The load is at its destination. */
        DeliveredEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "delivered";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
        };
        /**
         * @description An order for the truck that hauls a shipment.
         * @example {
         *       "type": "START"
         *     }
         * @example {
         *       "type": "PAUSE",
         *       "reason": "The receiving dock is closed."
         *     }
         * @example {
         *       "type": "RESUME"
         *     }
         */
        DispatchCommand: components["schemas"]["StartCommand"] | components["schemas"]["PauseCommand"] | components["schemas"]["ResumeCommand"];
        /** @description A truck is on its way to the origin. */
        DispatchedEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "dispatched";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
            truckId: components["schemas"]["TruckId"];
        };
        /** @description The loaded truck has set off, or is moving again after a stop. */
        EnrouteEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "enroute";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
            position: components["schemas"]["Position"];
        };
        /**
         * @description The type of trailer that the load needs.
         * @enum {string}
         */
        Equipment: "dry_van" | "reefer";
        /**
         * @description Names an event. Every delivery of one event has the same id.
         * @example evt_7k2m9x4q
         */
        EventId: string;
        /** @description The carrier stopped the truck, and the shipment may be late. */
        ExceptionEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "exception";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
            /** @enum {string} */
            cause: "weather" | "road_closed" | "vehicle_fault" | "inspection" | "other";
            /** @description What happened, for a person to read. */
            detail: string;
            position: components["schemas"]["Position"];
        };
        /**
         * @description Dangerous goods in a load.
         * @example {
         *       "unNumber": "UN3480",
         *       "hazardClass": "9",
         *       "emergencyPhone": "+12145550142"
         *     }
         */
        Hazmat: {
            /** @description The UN number of the substance. */
            unNumber: string;
            /**
             * @description The UN hazard class.
             * @enum {string}
             */
            hazardClass: "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
            /** @description A number that is answered at all hours, in E.164 form. */
            emergencyPhone: string;
        };
        /**
         * @description The request does not follow the contract.
         * @example {
         *       "code": "invalid_request",
         *       "message": "The tender is not valid.",
         *       "issues": [
         *         {
         *           "path": "/weightKg",
         *           "message": "Must be at most 22000."
         *         }
         *       ]
         *     }
         */
        InvalidRequest: {
            /**
             * @description Tells the kinds of error apart.
             * @constant
             */
            code: "invalid_request";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
            issues: {
                /** @description A JSON Pointer into the body, or the name of a parameter. */
                path: string;
                /** @description What is wrong with the value. */
                message: string;
            }[];
        };
        /**
         * @description This Idempotency-Key was used for a different request.
         * @example {
         *       "code": "key_reused",
         *       "message": "This Idempotency-Key was used for a different request."
         *     }
         */
        KeyReused: {
            /**
             * @description Tells the kinds of error apart. (enum property replaced by openapi-typescript)
             * @enum {string}
             */
            code: "key_reused";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
        };
        /**
         * @description Nothing has this id.
         * @example {
         *       "code": "not_found",
         *       "message": "Nothing has this id."
         *     }
         */
        NotFound: {
            /**
             * @description Tells the kinds of error apart.
             * @constant
             */
            code: "not_found";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
        };
        /** @description Stops the truck at the next safe place. This is not an emergency stop. */
        PauseCommand: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "PAUSE";
            /** @description Shown to the carrier's operators. */
            reason: string;
        };
        /** @description The proof of delivery is ready. */
        PodEvent: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "pod";
            eventId: components["schemas"]["EventId"];
            shipmentId: components["schemas"]["ShipmentId"];
            /** @description Counts the events of this shipment, from 1 and without gaps. */
            sequence: number;
            occurredAt: components["schemas"]["Timestamp"];
            /** @description Who took the load at the destination. */
            signedBy: string;
            /**
             * Format: uri
             * @description Where to download the signed document.
             */
            documentUrl: string;
        };
        /**
         * @description A point on WGS 84.
         * @example {
         *       "latitude": 32.6518,
         *       "longitude": -96.7519
         *     }
         */
        Position: {
            /** @description Degrees north of the equator. */
            latitude: number;
            /** @description Degrees east of Greenwich. */
            longitude: number;
        };
        /** @description The carrier has not decided yet. Get the tender again to learn the outcome. */
        QueuedTender: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            status: "queued";
            id: components["schemas"]["TenderId"];
            /** @description Your own number for the load. */
            reference: string;
            receivedAt: components["schemas"]["Timestamp"];
            /** @description The carrier decides by this time. */
            decideBy: components["schemas"]["Timestamp"];
        };
        /**
         * @description There were too many requests.
         * @example {
         *       "code": "rate_limited",
         *       "message": "There were too many requests."
         *     }
         */
        RateLimited: {
            /**
             * @description Tells the kinds of error apart.
             * @constant
             */
            code: "rate_limited";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
        };
        /** @description Sends a paused truck on its way again. */
        ResumeCommand: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "RESUME";
        };
        /** @description The condition of one sensor. */
        SensorReading: {
            /** @enum {string} */
            health: "ok" | "degraded" | "failed";
            /** @description The temperature of the sensor, in degrees Celsius. */
            temperatureC?: number;
        };
        /**
         * @description A load that the carrier accepted.
         * @example {
         *       "id": "shp_7k2m9x4q",
         *       "tenderId": "tnd_7k2m9x4q",
         *       "reference": "LOAD-48213",
         *       "status": "enroute",
         *       "origin": {
         *         "name": "South Dallas Terminal",
         *         "city": "Dallas",
         *         "region": "TX",
         *         "position": {
         *           "latitude": 32.6518,
         *           "longitude": -96.7519
         *         }
         *       },
         *       "destination": {
         *         "name": "North Houston Yard",
         *         "city": "Houston",
         *         "region": "TX",
         *         "position": {
         *           "latitude": 29.9511,
         *           "longitude": -95.4172
         *         }
         *       },
         *       "truckId": "trk_7k2m9x4q",
         *       "sequence": 3,
         *       "updatedAt": "2026-03-02T14:20:00Z"
         *     }
         */
        Shipment: {
            id: components["schemas"]["ShipmentId"];
            tenderId: components["schemas"]["TenderId"];
            /** @description Your own number for the load, from the tender. */
            reference: string;
            status: components["schemas"]["ShipmentStatus"];
            origin: components["schemas"]["Stop"];
            destination: components["schemas"]["Stop"];
            /** @description The truck that hauls it, or null until one is dispatched. */
            truckId: components["schemas"]["TruckId"] | null;
            /** @description The sequence number of the latest event that this state includes. */
            sequence: number;
            updatedAt: components["schemas"]["Timestamp"];
            /** @description When the truck should reach the destination. Absent until it sets off. */
            estimatedArrival?: components["schemas"]["Timestamp"];
        };
        /**
         * @description A step in the life of a shipment.
         * @example {
         *       "type": "dispatched",
         *       "eventId": "evt_7k2m9x4q",
         *       "shipmentId": "shp_7k2m9x4q",
         *       "sequence": 2,
         *       "occurredAt": "2026-03-02T13:56:00Z",
         *       "truckId": "trk_7k2m9x4q"
         *     }
         */
        ShipmentEvent: components["schemas"]["AcceptedEvent"] | components["schemas"]["DispatchedEvent"] | components["schemas"]["EnrouteEvent"] | components["schemas"]["ExceptionEvent"] | components["schemas"]["DeliveredEvent"] | components["schemas"]["PodEvent"];
        /**
         * @description Names a shipment. The carrier assigns it when it accepts a tender.
         * @example shp_7k2m9x4q
         */
        ShipmentId: string;
        /** @description One page of shipments. */
        ShipmentPage: {
            items: components["schemas"]["Shipment"][];
            /** @description Pass this as `cursor` to get the next page. Null on the last page. */
            nextCursor: string | null;
        };
        /**
         * @description Where a shipment stands. `paused` follows your PAUSE command; `exception` is a stop that the carrier made.
         * @enum {string}
         */
        ShipmentStatus: "accepted" | "dispatched" | "enroute" | "paused" | "exception" | "delivered";
        /** @description Dispatches a truck for an accepted shipment. */
        StartCommand: {
            /**
             * @description discriminator enum property added by openapi-typescript
             * @enum {string}
             */
            type: "START";
            /** @description The truck waits until this time. */
            notBefore?: components["schemas"]["Timestamp"];
        };
        /** @description A place where freight is picked up or delivered. */
        Stop: {
            /** @description The name of the terminal or yard. */
            name: string;
            city: string;
            /** @description The two-letter code of the state or province. */
            region: string;
            /** @description The gate at which the truck enters. */
            position: components["schemas"]["Position"];
        };
        /**
         * @description One reading from a truck.
         * @example {
         *       "truckId": "trk_7k2m9x4q",
         *       "sequence": 90412,
         *       "recordedAt": "2026-03-02T15:10:05Z",
         *       "position": {
         *         "latitude": 31.9686,
         *         "longitude": -96.4178
         *       },
         *       "headingDegrees": 158.5,
         *       "vehicleState": "autonomous",
         *       "sensors": {
         *         "lidar_front": {
         *           "health": "ok",
         *           "temperatureC": 41.5
         *         },
         *         "radar_rear": {
         *           "health": "ok"
         *         }
         *       },
         *       "speedMps": 29.1
         *     }
         */
        Telemetry: {
            truckId: components["schemas"]["TruckId"];
            /** @description Rises with each reading of this truck. Drop a reading that is lower than one you have. */
            sequence: number;
            recordedAt: components["schemas"]["Timestamp"];
            position: components["schemas"]["Position"];
            /** @description The direction of travel, clockwise from true north. */
            headingDegrees: number;
            vehicleState: components["schemas"]["VehicleState"];
            /** @description The sensors by name. The names differ between models of truck. */
            sensors: {
                [key: string]: components["schemas"]["SensorReading"];
            };
            /** @description The truck's signature over the reading, if it has a signing unit. */
            signature?: string;
            /** @description Ground speed in metres per second. */
            speedMps: number;
        };
        /**
         * @description An offer of a load, and the carrier's answer to it.
         * @example {
         *       "status": "accepted",
         *       "id": "tnd_7k2m9x4q",
         *       "reference": "LOAD-48213",
         *       "receivedAt": "2026-03-01T09:30:00Z",
         *       "shipmentId": "shp_7k2m9x4q"
         *     }
         */
        Tender: components["schemas"]["AcceptedTender"] | components["schemas"]["DeclinedTender"] | components["schemas"]["QueuedTender"];
        /**
         * @description Names a tender. The carrier assigns it.
         * @example tnd_7k2m9x4q
         */
        TenderId: string;
        /**
         * @description A load that you offer to the carrier.
         * @example {
         *       "reference": "LOAD-48213",
         *       "origin": {
         *         "name": "South Dallas Terminal",
         *         "city": "Dallas",
         *         "region": "TX",
         *         "position": {
         *           "latitude": 32.6518,
         *           "longitude": -96.7519
         *         }
         *       },
         *       "destination": {
         *         "name": "North Houston Yard",
         *         "city": "Houston",
         *         "region": "TX",
         *         "position": {
         *           "latitude": 29.9511,
         *           "longitude": -95.4172
         *         }
         *       },
         *       "pickupWindow": {
         *         "earliest": "2026-03-02T14:00:00Z",
         *         "latest": "2026-03-02T18:00:00Z"
         *       },
         *       "weightKg": 18000,
         *       "equipment": "dry_van"
         *     }
         */
        TenderRequest: {
            /** @description Your own number for the load. */
            reference: string;
            /** @description Where the truck picks the load up. */
            origin: components["schemas"]["Stop"];
            /** @description Where the truck delivers it. */
            destination: components["schemas"]["Stop"];
            /** @description When the load is ready at the origin. */
            pickupWindow: components["schemas"]["TimeWindow"];
            /** @description The weight of the cargo in kilograms, without the trailer. */
            weightKg: number;
            /** @description Leave this out only if the load holds no dangerous goods. */
            hazmat?: components["schemas"]["Hazmat"];
            equipment: components["schemas"]["Equipment"];
            /** @description The temperature that a reefer must hold, in degrees Celsius. */
            temperatureC?: number;
        };
        /** @description A span of time. The carrier refuses one whose end is before its start. */
        TimeWindow: {
            earliest: components["schemas"]["Timestamp"];
            latest: components["schemas"]["Timestamp"];
        };
        /**
         * Format: date-time
         * @description A moment in RFC 3339 form, with `Z` or an offset.
         * @example 2026-03-02T14:00:00Z
         */
        Timestamp: string;
        /**
         * @description Names a truck in the carrier's fleet.
         * @example trk_7k2m9x4q
         */
        TruckId: string;
        /**
         * @description The token is missing, wrong or expired.
         * @example {
         *       "code": "unauthorized",
         *       "message": "The token is missing, wrong or expired."
         *     }
         */
        Unauthorized: {
            /**
             * @description Tells the kinds of error apart.
             * @constant
             */
            code: "unauthorized";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
        };
        /**
         * @description What the truck is doing. In `remote_assist`, an operator is advising it.
         * @enum {string}
         */
        VehicleState: "parked" | "autonomous" | "remote_assist" | "pulling_over" | "stopped";
        /**
         * @description The shipment is in no state to take this command.
         * @example {
         *       "code": "wrong_state",
         *       "message": "The shipment is in no state to take this command."
         *     }
         */
        WrongState: {
            /**
             * @description Tells the kinds of error apart. (enum property replaced by openapi-typescript)
             * @enum {string}
             */
            code: "wrong_state";
            /** @description Explains the error to a person. Its wording may change. */
            message: string;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    createTender: {
        parameters: {
            query?: never;
            header: {
                /** @description A key that you make up for each new request. Send the same key when you retry: the carrier then repeats its first answer and does not act twice. */
                "Idempotency-Key": string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TenderRequest"];
            };
        };
        responses: {
            /** @description The carrier accepted, declined or queued the tender. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Tender"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description The key was used for a different request. */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["KeyReused"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    getTender: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description Names a tender. The carrier assigns it. */
                tenderId: components["schemas"]["TenderId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The tender. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Tender"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description Nothing has this id. */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NotFound"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    listShipments: {
        parameters: {
            query?: {
                /** @description The `nextCursor` of the page before. Leave it out for the first page. */
                cursor?: string;
                /** @description The most shipments that a page may hold. */
                limit?: number;
                /** @description Lists only the shipments with this status. */
                status?: components["schemas"]["ShipmentStatus"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of shipments. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ShipmentPage"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    getShipment: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description Names a shipment. The carrier assigns it when it accepts a tender. */
                shipmentId: components["schemas"]["ShipmentId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The shipment. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Shipment"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description Nothing has this id. */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NotFound"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    sendCommand: {
        parameters: {
            query?: never;
            header: {
                /** @description A key that you make up for each new request. Send the same key when you retry: the carrier then repeats its first answer and does not act twice. */
                "Idempotency-Key": string;
            };
            path: {
                /** @description Names a shipment. The carrier assigns it when it accepts a tender. */
                shipmentId: components["schemas"]["ShipmentId"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["DispatchCommand"];
            };
        };
        responses: {
            /** @description The carrier took the command. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["CommandReceipt"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description Nothing has this id. */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NotFound"];
                };
            };
            /** @description The shipment cannot take this command now, or the key was used for a different request. */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["WrongState"] | components["schemas"]["KeyReused"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    getTelemetry: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description Names a truck in the carrier's fleet. */
                truckId: components["schemas"]["TruckId"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The latest reading. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Telemetry"];
                };
            };
            /** @description The request does not follow the contract. Do not retry it unchanged. */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvalidRequest"];
                };
            };
            /** @description The token is missing, wrong or expired. */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Unauthorized"];
                };
            };
            /** @description Nothing has this id. */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NotFound"];
                };
            };
            /** @description Too many requests. Nothing was done: wait, then retry. */
            429: {
                headers: {
                    /** @description How many seconds to wait. */
                    "Retry-After": number;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RateLimited"];
                };
            };
        };
    };
    shipmentEvent: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["ShipmentEvent"];
            };
        };
        responses: {
            /** @description You have stored the event. After any other answer, the carrier sends it again. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
        };
    };
}
